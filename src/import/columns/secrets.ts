import { fold } from '../../basics';
import type { Row } from '../formats/delimited';
import { fieldOf } from './headings';

const SECRET_HEADING =
  /mots? ?(de ?)?passe|\b(mdp|pass|passwd|pwd|ddn|dob|secret)\b|password|activation|code (d )?acces|birth|^ne( ?e)? le|^(?!nom).*naiss/;
const FULL_DATE = /^(?:\d{1,2}[/.-]\d{1,2}[/.-](\d{4})|(\d{4})-\d\d-\d\d)\b/;
const YOUNGEST_AGE = 2;

export const isMasked = (cell: string) => /^•\d+$/.test(cell);

/** Passwords, activation codes and birth data, which have no business leaving the reader. */
export function isSecretHeading(heading: string): boolean {
  return SECRET_HEADING.test(fold(heading));
}

/** A class that a spreadsheet took for a date is of the current year. */
function isBirthDate(cell: string): boolean {
  const [, dayFirst, yearFirst] = FULL_DATE.exec(cell) ?? [];
  const year = dayFirst ?? yearFirst;
  return !!year && Number(year) <= new Date().getFullYear() - YOUNGEST_AGE;
}

/**
 * Masks secret columns, and birth dates under an unknown heading or none. Only whether two cells were equal is kept,
 * which tells two namesakes from a line written twice.
 */
export function maskSecrets(rows: Row[], headings: string[]): void {
  const secret = headings.map(isSecretHeading);
  const known = headings.map((heading) => !!fieldOf(heading));
  const masks = new Map<string, string>();
  for (const { cells } of rows) {
    cells.forEach((cell, column) => {
      if (!cell || !(secret[column] || (!known[column] && isBirthDate(cell)))) return;
      if (!masks.has(cell)) masks.set(cell, `•${masks.size}`);
      cells[column] = masks.get(cell) ?? '';
    });
  }
}
