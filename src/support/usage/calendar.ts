import { DAY, isoDay, parisDay, schoolYearStart } from '../../basics';

const WEEK = 7 * DAY;

/** 2026 for the school year 2026-2027. */
export const schoolYearOf = (instant: number) => new Date(schoolYearStart(new Date(instant))).getUTCFullYear();

/** The last day of a calendar year is always in the school year that started in it. */
export const startOfSchoolYear = (year: number) => schoolYearStart(new Date(Date.UTC(year, 11, 31)));

/** The Monday of this instant's week, in Paris. */
export function weekOf(instant: number): string {
  const day = new Date(parisDay(instant));
  const daysSinceMonday = (day.getUTCDay() + 6) % 7;
  return isoDay(day.getTime() - daysSinceMonday * DAY);
}

/** The Monday of each week that has a day in this school year. */
export function weeksOf(year: number): string[] {
  const weeks: string[] = [];
  const end = startOfSchoolYear(year + 1);
  for (let monday = Date.parse(weekOf(startOfSchoolYear(year))); monday <= end; monday += WEEK) {
    weeks.push(isoDay(monday));
  }
  return weeks;
}
