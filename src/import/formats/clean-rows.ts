import type { Issue } from '../issue';
import { splitSingleColumn } from './csv';
import { MAX_CELLS, MAX_ROWS, tooManyPupils } from './limits';
import type { Row, RowStream } from './row';

/** This is longer than any field allows, so a cell that was cut is still refused as too long. */
const MAX_CELL_LENGTH = 8000;

const STARTS_WITH_TEXT_MARK = /^[='“‘«]/;
const WRAPPED_IN_TEXT_MARKS = /^(?:="(.*)"|'(.*)'|“(.*)”|‘(.*)’|«(.*)»)$/;
const LEADING_APOSTROPHE = /^'(?=[=+@\d-])/;

/** Removes the marks that make a spreadsheet treat a cell as text: `="0042"`, `'0042` and `«0042»` all give `0042`. */
function cleanCell(cell: string): string {
  const text = cell.trim().slice(0, MAX_CELL_LENGTH);
  if (!STARTS_WITH_TEXT_MARK.test(text)) return text;
  const wrapped = WRAPPED_IN_TEXT_MARKS.exec(text);
  if (!wrapped) return text.replace(LEADING_APOSTROPHE, '');
  // Only one of the groups has matched, and the others are empty.
  return wrapped.slice(1).join('').trim();
}

const hasLetterOrDigit = (cell: string) => /[\p{L}\p{N}]/u.test(cell);

/** Leaves out empty rows, and separators such as `-----`. */
async function collectFilledRows(source: RowStream): Promise<Row[]> {
  const rows: Row[] = [];
  let cellCount = 0;
  for await (const row of source) {
    if (row.cells.some(hasLetterOrDigit)) rows.push(row);
    cellCount += row.cells.length;
    if (rows.length > MAX_ROWS || cellCount > MAX_CELLS) throw tooManyPupils();
  }
  return rows;
}

/** Returns the filled rows of a sheet, without the spaces and quotes around cells or the empty cells at the end. */
export async function cleanRows(source: RowStream, warnings: Issue[]): Promise<Row[]> {
  const rowsAsRead = await collectFilledRows(source);
  const splitRows = splitSingleColumn(rowsAsRead, warnings);
  const rows = splitRows ? await collectFilledRows(splitRows) : rowsAsRead;
  for (const row of rows) {
    row.cells = row.cells.map(cleanCell);
    while (row.cells.at(-1) === '') row.cells.pop();
  }
  return rows;
}
