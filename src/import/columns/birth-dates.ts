import { fold } from '../../basics';
import { columnsOf, type Column } from './column';
import type { Table } from './table';

const BIRTH_HEADING = /naiss|birth|\b(ddn|dob)\b|^ne( ?e)? le/;
const YEAR_IN_DATE = /^(?:\d{1,2}[/.-]\d{1,2}[/.-](\d{4}|\d\d)|(\d{4})-\d\d-\d\d)\b/;
/** Well above the age of a lycée's oldest students. */
const ADULT_AGE = 28;

function ageAt(cell: string): number {
  const [, yearAtEnd, yearAtStart] = YEAR_IN_DATE.exec(cell) ?? [];
  const year = yearAtEnd ?? yearAtStart;
  if (!year) return 0;
  // The remainder makes the year `78` give the same age as `1978`.
  return (new Date().getFullYear() - Number(year)) % 100;
}

function holdsAdultBirthDates(column: Column): boolean {
  const mayBeBirthDates = !column.headingText || BIRTH_HEADING.test(fold(column.headingText));
  if (!mayBeBirthDates || !column.isAboutPupil) return false;
  // Some programs write one old date for every date that they lack.
  const adultDates = new Set(column.values.filter((cell) => ageAt(cell) >= ADULT_AGE));
  return adultDates.size > 1 && adultDates.size > column.values.length / 2;
}

/** It must be called before the dates are masked. */
export const findAdultBirthColumns = (table: Table) =>
  columnsOf(table)
    .filter(holdsAdultBirthDates)
    .map(({ index }) => index);
