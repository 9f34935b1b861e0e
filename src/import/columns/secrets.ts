import { fold, nameWords } from '../../basics';
import type { Row } from '../formats/delimited';
import { kindOf } from './cell-kinds';
import { spreadsheetDamage } from './damage';
import { fieldOf } from './headings';
import { classHeadingIn, isRemark } from './remarks';
import type { Table } from './table';

/** Passwords, activation codes and birth data, which have no business leaving the reader. */
const SECRET_HEADING =
  /mots? ?(de ?)?passe|\b(mdp|pass|passwd|pwd|ddn|dob|secret)\b|password|activation|code (d )?acces|birth|^ne( ?e)? le|^(?!nom).*naiss/;
const FULL_DATE = /^(?:\d{1,2}[/.-]\d{1,2}[/.-](\d{4})|(\d{4})-\d\d-\d\d)\b/;
const SAMPLE_ROWS = 100;
const YOUNGEST_AGE = 2;

/** A class that a spreadsheet took for a date is of the current year. */
function isBirthDate(cell: string): boolean {
  const [, dayFirst, yearFirst] = FULL_DATE.exec(cell) ?? [];
  const year = dayFirst ?? yearFirst;
  return !!year && Number(year) <= new Date().getFullYear() - YOUNGEST_AGE;
}

/** Letters with digits or signs, that are no class, code or address, and owe nothing to the line's other cells as a login does. */
function looksLikePassword(cell: string, { cells }: Row): boolean {
  if (
    !/^(?=.*\p{L})(?=.*[\d!?#$%&*+@])\S{6,24}$/u.test(cell) ||
    kindOf(cell) !== 'code' ||
    spreadsheetDamage(cell, false)
  )
    return false;
  // A name whose accents became question marks.
  if (/^[\p{L}?'’-]+$/u.test(cell)) return false;
  if (/^\p{L}{1,2}\d+$|\$.*\d|^\d.*[_-]/u.test(cell) && !/[!?#%&*]|\p{Ll}.*\$/u.test(cell)) return false;
  // Numbered names, as in a trial file, where the specified order or their stem shows that they are names.
  const stem = /^(\p{L}+)\d+$/u.exec(cell)?.[1];
  const isInPlace = cells.indexOf(cell) < 3 && kindOf(cells[4] ?? '') === 'uai' && /^\p{Lu}/u.test(cell);
  if (stem && (isInPlace || /^(nom|prenom|classe)$/.test(fold(stem)))) return false;
  const names = cells.filter((other) => other !== cell && !/\d/.test(other)).flatMap(nameWords);
  return /[!?#%&*]/.test(cell) || !names.some((word) => word.length > 2 && fold(cell).includes(word.slice(0, 4)));
}

/** By its content, a column that no heading explains. The first filled column is where an ENT's opaque logins are. */
function holdsPasswords(rows: Row[], column: number, heading = ''): boolean {
  const field = fieldOf(heading);
  if ((field && field !== 'className') || /\b(id|identifiant|login|uid)\b/.test(fold(heading))) return false;
  const sample = rows.slice(0, SAMPLE_ROWS).filter(({ cells }) => cells[column] && cells.findIndex(Boolean) < column);
  const passwords = sample.filter((row) => looksLikePassword(row.cells[column] ?? '', row));
  // Classmates share a class, and no password.
  return (
    passwords.length > sample.length / 2 &&
    new Set(passwords.map(({ cells }) => cells[column])).size > (field ? 1 : 0) + passwords.length * 0.6
  );
}

/**
 * Masks secret columns, and birth dates under an unknown heading or none. Only whether two cells were equal is kept,
 * which tells two namesakes from a line written twice. A column that a person has `chosen` is not judged by its content.
 */
export function maskSecrets({ rows, headings, width }: Table, chosen: unknown[]): void {
  const body = rows.filter(({ isTitle }) => !isTitle);
  const secret = Array.from(
    { length: width },
    (_, column) =>
      SECRET_HEADING.test(fold(headings?.[column] ?? '')) ||
      (!chosen.includes(column) && holdsPasswords(body, column, headings?.[column])),
  );
  const known = (headings ?? []).map((heading) => !!fieldOf(heading));
  const masks = new Map<string, string>();
  for (const row of rows) {
    const isHeading = secret[0] && row.cells.length === 1 && (classHeadingIn(row) ?? isRemark(row));
    if (isHeading) continue;
    row.cells.forEach((cell, column) => {
      // A title may have been a pupil's line after all.
      const isSecret =
        secret[column] ||
        (!known[column] && isBirthDate(cell)) ||
        (row.isTitle && column > 0 && looksLikePassword(cell, row));
      if (!cell || !isSecret) return;
      if (!masks.has(cell)) masks.set(cell, `•${masks.size}`);
      row.cells[column] = masks.get(cell) ?? '';
    });
  }
}
