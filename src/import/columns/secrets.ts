import { fold, nameWords } from '../../basics';
import type { Row } from '../formats/row';
import { findAdultBirthColumns } from './birth-dates';
import { kindOf } from './cell-kinds';
import { fieldOf } from './headings';
import { SPECIFIED_FIELDS } from './specified-order';
import { spreadsheetDamage } from './spreadsheet-damage';
import type { Table } from './table';

/** The headings of passwords, activation codes and birth data. */
const SECRET_HEADING =
  /mots? ?(de ?)?passe|\b(mdp|pass|passwd|pwd|ddn|dob|secret)\b|password|activation|code (d )?acces|birth|^ne( ?e)? le|^(?!nom).*naiss/;
const ID_HEADING = /\b(id|identifiant|login|uid)\b/;
const FULL_DATE = /^(?:\d{1,2}[/.-]\d{1,2}[/.-](\d{4})|(\d{4})-\d\d-\d\d)\b/;
/** From 6 to 24 characters, with a letter, and with a digit or a sign. */
const PASSWORD_SHAPE = /^(?=.*\p{L})(?=.*[\d!?#$%&*+@])\S{6,24}$/u;
const PASSWORD_SIGN = /[!?#%&*]/;
/** A wrong encoding turns `Hélène` into `H?l?ne`. */
const NAME_WITH_LOST_ACCENTS = /^[\p{L}?'’-]+$/u;
/** An id or a class as a directory writes it: `AB12345`, `3166$6A`, `6A_GR1`. */
const DIRECTORY_CODE = /^\p{L}{1,2}\d+$|\$.*\d|^\d.*[_-]/u;
const SAMPLE_ROWS = 100;
const YOUNGEST_AGE = 2;
/** At least this share of a column's passwords differ from one another. */
const DISTINCT_PASSWORDS_SHARE = 0.6;

/**
 * Replaces passwords and birth dates with `•0`, `•1` and so on, so that they never leave the reader. Equal cells get
 * the same mask, which is enough to tell two namesakes from a line written twice.
 */
export function maskSecrets(table: Table, chosenColumns: number[]): void {
  table.adultBirthColumns = findAdultBirthColumns(table);
  const isSecretColumn = findSecretColumns(table, chosenColumns);
  const hasKnownHeading = (table.headings ?? []).map((heading) => fieldOf(heading) !== undefined);
  const isSecret = (cell: string, column: number, row: Row) => {
    if (isSecretColumn[column]) return true;
    if (!hasKnownHeading[column] && isBirthDate(cell)) return true;
    // What was taken for a title may be a pupil's line after all.
    return row.isTitle && column > 0 && looksLikePassword(cell, row);
  };

  const masks = new Map<string, string>();
  for (const row of table.rows) {
    // A title is no secret, even though it stands in a secret column.
    const [onlyCell = ''] = row.cells;
    if (row.isTitle && row.cells.length === 1 && !looksLikePassword(onlyCell, row) && !isBirthDate(onlyCell)) continue;
    row.cells.forEach((cell, column) => {
      if (!cell || !isSecret(cell, column, row)) return;
      const mask = masks.get(cell) ?? `•${masks.size}`;
      masks.set(cell, mask);
      row.cells[column] = mask;
    });
  }
}

/** Says for each column whether it is secret. One that a person has chosen is judged by its heading alone. */
function findSecretColumns({ rows, headings, width }: Table, chosenColumns: number[]): boolean[] {
  const sampleRows = rows.filter(({ isTitle }) => !isTitle).slice(0, SAMPLE_ROWS);
  return Array.from({ length: width }, (_, column) => {
    const heading = headings?.[column] ?? '';
    if (SECRET_HEADING.test(fold(heading))) return true;
    return !chosenColumns.includes(column) && holdsPasswords(sampleRows, column, heading);
  });
}

/** A recent date is not one: it may be a class that a spreadsheet took for a day of the current year. */
function isBirthDate(cell: string): boolean {
  const [, yearAtEnd, yearAtStart] = FULL_DATE.exec(cell) ?? [];
  const year = yearAtEnd ?? yearAtStart;
  return year !== undefined && Number(year) <= new Date().getFullYear() - YOUNGEST_AGE;
}

/** Judges a column by its content. A heading that names a field or an id is believed, except that of the class. */
function holdsPasswords(sampleRows: Row[], column: number, heading: string): boolean {
  const field = fieldOf(heading);
  if ((field && field !== 'className') || ID_HEADING.test(fold(heading))) return false;
  // The first filled cell of a row does not count, because an ENT's logins stand there and can look like passwords.
  const filledRows = sampleRows.filter(({ cells }) => cells[column] && cells.findIndex(Boolean) < column);
  const passwordRows = filledRows.filter((row) => looksLikePassword(row.cells[column] ?? '', row));
  if (passwordRows.length <= filledRows.length / 2) return false;
  // Pupils share a class but not a password. It takes one more distinct value to overrule the heading `Classe`.
  const distinctCount = new Set(passwordRows.map(({ cells }) => cells[column])).size;
  const headingMargin = field ? 1 : 0;
  return distinctCount > headingMargin + passwordRows.length * DISTINCT_PASSWORDS_SHARE;
}

/** A password mixes letters with digits or signs, and cannot be explained as a code, a name or a login. */
function looksLikePassword(cell: string, { cells }: Row): boolean {
  if (!PASSWORD_SHAPE.test(cell) || kindOf(cell) !== 'code' || spreadsheetDamage(cell)) return false;
  if (NAME_WITH_LOST_ACCENTS.test(cell) || isDirectoryCode(cell) || isNumberedName(cell, cells)) return false;
  return PASSWORD_SIGN.test(cell) || !isMadeFromNames(cell, cells);
}

function isDirectoryCode(cell: string): boolean {
  const hasDollarAfterLowerCase = /\p{Ll}.*\$/u.test(cell);
  return DIRECTORY_CODE.test(cell) && !PASSWORD_SIGN.test(cell) && !hasDollarAfterLowerCase;
}

/** Trial files have names such as `Prenom12`, or `Dupont12` where the specified order puts a name. */
function isNumberedName(cell: string, cells: string[]): boolean {
  const letters = /^(\p{L}+)\d+$/u.exec(cell)?.[1];
  if (!letters) return false;
  if (/^(nom|prenom|classe)$/.test(fold(letters))) return true;
  const isSpecifiedLine = kindOf(cells[SPECIFIED_FIELDS.indexOf('uai')] ?? '') === 'uai';
  const isBeforeClass = cells.indexOf(cell) < SPECIFIED_FIELDS.indexOf('className');
  return isSpecifiedLine && isBeforeClass && /^\p{Lu}/u.test(cell);
}

/** A login such as `lmartin2` contains the start of a name from the same line. */
function isMadeFromNames(cell: string, cells: string[]): boolean {
  const nameCells = cells.filter((other) => other !== cell && !/\d/.test(other));
  const words = nameCells.flatMap(nameWords).filter((word) => word.length > 2);
  return words.some((word) => fold(cell).includes(word.slice(0, 4)));
}
