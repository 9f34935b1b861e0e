import { filledCells, type Row } from '../formats/row';
import { kindOf, type CellKind } from './cell-kinds';
import { hasFirstName, isKnownFirstName } from './first-names';
import { countHeadings, fieldOf, isAdultNameHeading, isNameHeading, readHeading } from './headings';
import { beginsAsTitle } from './titles';
import { startsWithSchoolWord } from './words';

/** A row that names this many fields is the header, even if a later row names more. */
const ENOUGH_FIELDS = 3;
/** A cell of more words than this is a title, and not the upper half of a heading. */
const MAX_UPPER_HEADING_WORDS = 4;
const PUPIL_DATA_KINDS: CellKind[] = ['fullName', 'mail', 'ine', 'uai'];

export interface Header {
  /** One row, or two. */
  rows: Row[];
  headings: string[];
}

/** Finds the header among the first rows of a sheet. It may be written over two rows. */
export function findHeader(topRows: Row[]): Header | undefined {
  const index = findHeaderIndex(topRows);
  const row = topRows[index];
  if (!row) return undefined;
  const below = topRows[index + 1];
  if (below && isLowerHalf(below, row, topRows)) return twoRowHeader(row, below);
  const above = topRows[index - 1];
  if (above && isUpperHalf(above, row)) return twoRowHeader(above, row);
  return { rows: [row], headings: row.cells };
}

/** The first row that names the most fields, or -1. */
function findHeaderIndex(topRows: Row[]): number {
  const counts = topRows.map(({ cells }) => countHeadings(cells));
  const bestCount = Math.min(Math.max(...counts), ENOUGH_FIELDS);
  if (bestCount >= 2) return counts.findIndex((count) => count >= bestCount);
  const index = findSingleHeadingIndex(topRows);
  return index >= 0 ? index : topRows.findIndex(isHeaderOfAdults);
}

/** Such as `Identifiant;Nom du parent`. It is found so that the file can be named for what it is. */
function isHeaderOfAdults({ cells }: Row): boolean {
  const adultNameCount = cells.filter(isAdultNameHeading).length;
  return adultNameCount > 0 && adultNameCount + countHeadings(cells) > 1 && !cells.some(isPupilData);
}

/** One heading proves little, because `NOM` is also a last name. Its row must not come after a possible pupil's. */
function findSingleHeadingIndex(topRows: Row[]): number {
  const widest = Math.max(...topRows.map(({ cells }) => cells.length));
  const firstPupilIndex = topRows.findIndex((row) => mayBePupil(row, widest));
  return topRows.findIndex((row, index) => {
    if (!isHeaderOfNames(row, topRows)) return false;
    if (index === 0) return true;
    const isAfterPupil = firstPupilIndex >= 0 && index > firstPupilIndex;
    return !isAfterPupil && filledCells(row).length >= widest / 2;
  });
}

function mayBePupil(row: Row, widest: number): boolean {
  const isWellFilled = filledCells(row).length > Math.max(1, widest / 2);
  if (!isWellFilled && !row.cells.some(hasFirstName)) return false;
  return !beginsAsTitle(row) && !startsWithSchoolWord(row.cells.join());
}

const isPupilData = (cell: string) =>
  !fieldOf(cell) && (PUPIL_DATA_KINDS.includes(kindOf(cell)) || isKnownFirstName(cell));

/** Whether the row has a heading of names, and nothing that a pupil's line would have. */
function isHeaderOfNames({ cells }: Row, topRows: Row[]): boolean {
  // `Élève` is a heading of names, unless it is every pupil's profile.
  const isOnMostRows = (cell: string, column: number) =>
    topRows.length > 2 && topRows.filter((row) => row.cells[column] === cell).length > topRows.length / 2;
  const hasNameHeading = cells.some((cell, column) => isNameHeading(cell) && !isOnMostRows(cell, column));
  return hasNameHeading && !cells.some(isPupilData);
}

/** One heading proves little here too, so the lower row must name two fields. */
function isLowerHalf(lower: Row, upper: Row, topRows: Row[]): boolean {
  const repeatsUpper = lower.cells.join() === upper.cells.join();
  return isHeaderOfNames(lower, topRows) && !repeatsUpper && countHeadings(lower.cells) > 1;
}

/** Most cells of the upper row must group the columns below (`Élève`, `Responsable`), or be headings themselves. */
function isUpperHalf(upper: Row, lower: Row): boolean {
  if (upper.line !== lower.line - 1) return false;
  const headings = upper.cells.filter((cell, column) => isUpperHeading(cell, lower.cells[column]));
  const looksLikeTitle = (cell: string) => cell.split(' ').length > MAX_UPPER_HEADING_WORDS || cell.includes(':');
  if (headings.some(looksLikeTitle) || headings.length <= filledCells(upper).length / 2) return false;
  // A single one in the first column is more likely a title.
  return headings.length > 1 || !upper.cells[0];
}

function isUpperHeading(cell: string, cellBelow?: string): boolean {
  if (!cell) return false;
  const { field, about } = readHeading(cell);
  if (about) return true;
  return field !== undefined && (!cellBelow || cellBelow === cell);
}

/** An upper cell applies as far as the next upper cell: `Responsable` above `Nom;Prénom` qualifies both. */
function twoRowHeader(upper: Row, lower: Row): Header {
  const headings: string[] = [];
  let qualifier = '';
  for (let column = 0; column < Math.max(upper.cells.length, lower.cells.length); column++) {
    const upperCell = upper.cells[column] ?? '';
    const lowerCell = lower.cells[column] ?? '';
    if (upperCell) qualifier = upperCell;
    if (!lowerCell || lowerCell === upperCell) headings.push(upperCell);
    else if (readHeading(qualifier).about || !fieldOf(lowerCell)) headings.push(`${lowerCell} ${qualifier}`.trim());
    else headings.push(lowerCell);
  }
  return { rows: [upper, lower], headings };
}
