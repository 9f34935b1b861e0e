import type { Issue } from '../issue';
import { splitSingleColumn, type Row } from './delimited';
import { MAX_CELLS, MAX_ROWS, tooManyPupils } from './limits';

/** Longer than any field allows, so that a cut cell is still refused as too long. */
const MAX_CELL_LENGTH = 8000;

/** Undoes the ways of marking a cell as text: `="0042"`, `'0042`, `'=…`, and quotes that are not CSV's. */
function cleanCell(cell: string): string {
  const text = cell.trim().slice(0, MAX_CELL_LENGTH);
  if (!/^[='“‘«]/.test(text)) return text;
  const inside = /^(?:="(.*)"|'(.*)'|“(.*)”|‘(.*)’|«(.*)»)$/.exec(text)?.slice(1).join('');
  return inside?.trim() ?? text.replace(/^'(?=[=+@\d-])/, '');
}

/** Leaves out the rows that hold no letter or digit: empty ones, and rules such as `-----`. */
async function filledRows(source: AsyncIterable<Row> | Iterable<Row>): Promise<Row[]> {
  const rows: Row[] = [];
  let cellCount = 0;
  for await (const row of source) {
    if (row.cells.some((cell) => /[\p{L}\p{N}]/u.test(cell))) rows.push(row);
    cellCount += row.cells.length;
    if (rows.length > MAX_ROWS || cellCount > MAX_CELLS) throw tooManyPupils();
  }
  return rows;
}

/** The rows of a sheet, without what only pads or quotes their cells. */
export async function cleanRows(source: AsyncIterable<Row> | Iterable<Row>, warnings: Issue[]): Promise<Row[]> {
  const read = await filledRows(source);
  const split = splitSingleColumn(read, warnings);
  const all = split ? await filledRows(split) : read;
  for (const row of all) {
    row.cells = row.cells.map(cleanCell);
    while (row.cells.at(-1) === '') row.cells.pop();
  }
  return all;
}
