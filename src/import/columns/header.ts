import { filledCells, type Row } from '../formats/delimited';
import { kindOf, looksLikeUai } from './cell-kinds';
import { hasFirstName, isKnownFirstName } from './first-names';
import { fieldOf, headsNames, readHeading } from './headings';
import { isRemark } from './remarks';
import { opensWithSchool } from './words';

export interface Header {
  /** One line, or two. */
  rows: Row[];
  headings: string[];
}

/** How many different fields a row names. A row that holds a UAI is a pupil's, whatever their name. */
export const headingCount = ({ cells }: Row) =>
  cells.some(looksLikeUai) ? 0 : new Set(cells.flatMap((cell) => fieldOf(cell) ?? [])).size;

/** It has a heading of names, and nothing of a pupil's line: `Élève` may also be every pupil's profile. */
function isNamesHeader({ cells }: Row, top: Row[]): boolean {
  const isData = (cell: string) =>
    !fieldOf(cell) && (['fullName', 'mail', 'ine', 'uai'].includes(kindOf(cell)) || isKnownFirstName(cell));
  const comesAgain = (cell: string, column: number) =>
    top.length > 2 && top.filter((row) => row.cells[column] === cell).length > top.length / 2;
  return cells.some((cell, column) => headsNames(cell) && !comesAgain(cell, column)) && !cells.some(isData);
}

/** The first of these rows that names the most fields, with the line above or below if it has two. */
export function findHeader(top: Row[]): Header | undefined {
  const counts = top.map(headingCount);
  const most = Math.min(Math.max(...counts), 3);
  const widest = Math.max(...top.map(({ cells }) => cells.length));
  // One heading proves little, as `NOM` is a surname: it must come before any line that may be a pupil's.
  const isFull = (row: Row) => filledCells(row).length > Math.max(1, widest / 2) || row.cells.some(hasFirstName);
  const start = top.findIndex((row) => isFull(row) && !isRemark(row) && !opensWithSchool(row.cells.join()));
  const standsAlone = (row: Row, at: number) =>
    isNamesHeader(row, top) && (!at || (filledCells(row).length >= widest / 2 && (start < 0 || at <= start)));
  const index = top.findIndex((row, at) => (most >= 2 ? (counts[at] ?? 0) >= most : standsAlone(row, at)));
  const [above, row, below] = [top[index - 1], top[index], top[index + 1]];
  if (!row) return undefined;
  // Likewise, the second line of a header names two fields.
  const isSecondLine =
    below && isNamesHeader(below, top) && below.cells.join() !== row.cells.join() && headingCount(below) > 1;
  if (isSecondLine) return joined(row, below);
  return above && isFirstLine(above, row) ? joined(above, row) : { rows: [row], headings: row.cells };
}

/** Its cells group the columns below (`Élève`, `Responsable`), or head those that have no heading there. */
function isFirstLine(upper: Row, lower: Row): boolean {
  const isGroup = (cell: string, column: number) =>
    !!cell &&
    (!!readHeading(cell).about || (!!fieldOf(cell) && (!lower.cells[column] || lower.cells[column] === cell)));
  const groups = upper.cells.filter(isGroup);
  const isShort = groups.every((cell) => cell.split(' ').length < 5 && !cell.includes(':'));
  return (
    upper.line === lower.line - 1 &&
    isShort &&
    groups.length > filledCells(upper).length / 2 &&
    (groups.length > 1 || !upper.cells[0])
  );
}

/** An upper cell qualifies the lower ones as far as the next. */
function joined(upper: Row, lower: Row): Header {
  let group = '';
  const headings = Array.from({ length: Math.max(upper.cells.length, lower.cells.length) }, (_, column) => {
    const [over = '', under = ''] = [upper.cells[column], lower.cells[column]];
    group = over || group;
    if (!under || under === over) return over;
    return readHeading(group).about || !fieldOf(under) ? `${under} ${group}`.trim() : under;
  });
  return { rows: [upper, lower], headings };
}
