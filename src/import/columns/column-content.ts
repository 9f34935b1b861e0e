import { isUai, normaliseUai } from '../../basics';
import type { Table } from '../formats/table';
import { splitByCapitals } from './full-name';

const SAMPLE_SIZE = 200;

export const isEmpty = (table: Table, column: number) => table.rows.every(({ cells }) => !cells[column]);

/** The first filled cells of a column. */
export function sampleOf(table: Table, column: number | undefined): string[] {
  const values: string[] = [];
  if (column === undefined) return values;
  for (const { cells } of table.rows) {
    const value = cells[column];
    if (value && values.push(value) === SAMPLE_SIZE) break;
  }
  return values;
}

export function mostly(table: Table, column: number | undefined, test: (value: string) => boolean): boolean {
  const values = sampleOf(table, column);
  return values.filter(test).length > values.length / 2;
}

export const holdsUai = (value: string) => isUai(normaliseUai(value));
export const holdsFullName = (value: string) => !!splitByCapitals(value);
export const looksLikeName = (value: string) => /^\p{Lu}[\p{L}\p{M}\s'’-]*$/u.test(value);
export const looksLikeLogin = (value: string) => /^[^\s\p{Lu}]*[\d.@_][^\s\p{Lu}]*$/u.test(value);
export const looksLikeClass = (value: string) => /^(\d|C[PEM]\d?\b)/.test(value);
