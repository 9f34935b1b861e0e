import { setTimeout as sleep } from 'node:timers/promises';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const isoDate = (instant: number) => new Date(instant).toISOString();

/** Such as 2026-09-07, in UTC. */
export const isoDay = (instant: number) => isoDate(instant).slice(0, 'YYYY-MM-DD'.length);

/** JavaScript counts months from 0. */
const AUGUST = 7;

/** The 1st of August that opened the current school year. */
export function schoolYearStart(now = new Date()): number {
  const thisYear = now.getUTCFullYear();
  const startYear = now.getUTCMonth() < AUGUST ? thisYear - 1 : thisYear;
  return Date.UTC(startYear, AUGUST, 1);
}

/** Gives the value once `performance.now()` has reached the deadline. */
export function delayUntil<Value>(deadline: number, value: Value): Promise<Value> {
  return sleep(Math.max(0, deadline - performance.now()), value);
}
