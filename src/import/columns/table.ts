import { filledCells, type Row, type Sheet } from '../formats/row';
import type { Issue } from '../issue';
import { hasFirstName } from './first-names';
import { findHeader, type Header } from './header';
import { isNameHeading } from './headings';
import { nameInCell } from './name-cell';
import { hasLowerCaseWord, isName } from './names';
import { classHeadingIn, isRemark } from './remarks';
import { splitByCapitals } from './split-name';
import { startsWithCivility } from './words';

/** Titles and the header are looked for in this many rows. */
const TOP_ROW_COUNT = 30;

/** A list whose header has been found. A preview carries it as JSON, so renaming a field breaks open previews. */
export interface Table {
  format: 'table';
  headings: string[] | null;
  width: number;
  /** Every row but the header. */
  rows: Row[];
  hiddenColumns: number[];
  warnings: Issue[];
  /** An error that stands until a person has chosen which lines to keep or skip. */
  question?: Issue;
}

/** Finds the header of a sheet, if it has one, and marks the titles above the list. */
export function tableOf(sheet: Sheet, warnings: Issue[]): Table {
  const header = findHeader(sheet.rows.slice(0, TOP_ROW_COUNT));
  const rows = sheet.rows.filter((row) => !header?.rows.includes(row));
  const topRows = rows.slice(0, TOP_ROW_COUNT);
  const titles = header ? titlesAboveHeader(header, topRows, warnings) : titlesWithoutHeader(topRows);
  for (const title of titles) {
    title.isTitle = true;
  }
  let width = header?.headings.length ?? 0;
  for (const { cells, isTitle } of rows) {
    if (!isTitle) width = Math.max(width, cells.length);
  }
  const { hiddenColumns } = sheet;
  return { format: 'table', headings: header?.headings ?? null, width, rows, hiddenColumns, warnings };
}

/** A row above the header may still be a pupil, because sorting a sheet can move its header down. */
function titlesAboveHeader(header: Header, topRows: Row[], warnings: Issue[]): Row[] {
  const headerLine = header.rows[0]?.line ?? 0;
  const nameColumns = [...header.headings.keys()].filter((column) => isNameHeading(header.headings[column] ?? ''));
  const message = 'Cette ligne, placée avant l’en-tête, a été prise pour un élève. Si c’est un titre, écartez-la.';
  const titles: Row[] = [];
  for (const row of topRows.filter(({ line }) => line < headerLine)) {
    if (looksLikePupil(row, nameColumns)) warnings.push({ line: row.line, code: 'ASSUMED', message });
    else titles.push(row);
  }
  return titles;
}

function looksLikePupil(row: Row, nameColumns: number[]): boolean {
  const names = nameColumns.map((column) => nameInCell(row.cells[column] ?? '')).filter(Boolean);
  const cellsNeeded = names.some(hasFirstName) ? 2 : 3;
  if (!names.length || filledCells(row).length < cellsNeeded || isRemark(row)) return false;
  return names.every((name) => isName(name) && !startsWithCivility(name));
}

/** With no header, a title shows by its shape: it is shorter than the rows below, or empty lines follow it. */
function titlesWithoutHeader(topRows: Row[]): Row[] {
  const cellCounts = topRows.map((row) => filledCells(row).length).sort((left, right) => left - right);
  const usualCellCount = cellCounts[Math.floor(cellCounts.length / 2)] ?? 0;
  const gapAfter = (index: number) => (topRows[index + 1]?.line ?? 0) - (topRows[index]?.line ?? 0);
  const listStart = topRows.findIndex((row, index) => {
    // Some lists have an empty line after every row, so the gap must be larger than the next one.
    const standsApart = gapAfter(index) > Math.max(1, gapAfter(index + 1));
    return !looksLikeTitle(row, usualCellCount, standsApart);
  });
  return listStart < 0 ? topRows : topRows.slice(0, listStart);
}

function looksLikeTitle(row: Row, usualCellCount: number, standsApart: boolean): boolean {
  const cells = filledCells(row);
  if (classHeadingIn(row)) return true;
  if (isRemark(row)) return cells.length < usualCellCount || standsApart;

  const firstCell = cells[0] ?? '';
  const name = nameInCell(firstCell);
  if (hasFirstName(splitByCapitals(name)?.firstName ?? '')) return false;
  const isMuchShorter = cells.length * 2 < usualCellCount;
  if (isMuchShorter) return cells.length === 1 || firstCell.includes(' ');
  return cells.length === 1 && usualCellCount > 1 && (!isName(name) || hasLowerCaseWord(name));
}
