import { isUai, normaliseUai } from '../../basics';
import type { Row } from '../formats/delimited';
import { kindOf } from './cell-kinds';
import { NAME_FIELDS } from './column-choices';
import { isKnownFirstName } from './first-names';
import { fieldOf, readHeading } from './headings';

const HEADER_WITHIN = 30;

export interface Header {
  /** One line, or two. */
  rows: Row[];
  headings: string[];
}

const filledCells = ({ cells }: Row) => cells.filter(Boolean);

/** How many different fields a row names. A row that holds a UAI is a pupil's, whatever their name. */
export function headingCount({ cells }: Row): number {
  if (cells.some((cell) => cell.length < 12 && isUai(normaliseUai(cell)))) return 0;
  return new Set(cells.flatMap((cell) => fieldOf(cell) ?? [])).size;
}

/** A heading of names that is no cell of the list: `Élève` may also be every pupil's profile. */
function headsNames(row: Row, top: Row[]): boolean {
  const isData = (cell: string) =>
    !readHeading(cell).field && (['fullName', 'mail', 'ine'].includes(kindOf(cell)) || isKnownFirstName(cell));
  const comesAgain = (cell: string, column: number) =>
    top.filter(({ cells }) => cells[column] === cell).length > top.length / 2 && top.length > 2;
  const isHeading = (cell: string, column: number) => {
    const field = fieldOf(cell);
    return !!field && NAME_FIELDS.includes(field) && !comesAgain(cell, column);
  };
  return row.cells.some(isHeading) && !row.cells.some(isData);
}

export function findHeader(rows: Row[]): Header | undefined {
  const top = rows.slice(0, HEADER_WITHIN);
  const counts = top.map(headingCount);
  const most = Math.min(Math.max(...counts), 3);
  const widest = Math.max(...top.map(({ cells }) => cells.length));
  const index = top.findIndex(
    (row, at) =>
      counts[at] &&
      (most >= 2 ? (counts[at] ?? 0) >= most : headsNames(row, top) && (filledCells(row).length >= widest / 2 || !at)),
  );
  const [above, row, below] = [top[index - 1], top[index], top[index + 1]];
  if (!row) return undefined;
  if (below && isSecondLine(row, below, top)) return { rows: [row, below], headings: joined(row, below) };
  if (above && isFirstLine(above, row)) return { rows: [above, row], headings: joined(above, row) };
  return { rows: [row], headings: row.cells };
}

function isSecondLine(upper: Row, lower: Row, top: Row[]): boolean {
  return headingCount(lower) > 0 && headsNames(lower, top) && lower.cells.join() !== upper.cells.join();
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
function joined(upper: Row, lower: Row): string[] {
  let group = '';
  return Array.from({ length: Math.max(upper.cells.length, lower.cells.length) }, (_, column) => {
    const [over = '', under = ''] = [upper.cells[column], lower.cells[column]];
    group = over || group;
    if (!under || under === over) return over;
    return readHeading(group).about || !fieldOf(under) ? `${under} ${group}`.trim() : under;
  });
}
