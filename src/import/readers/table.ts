import { isUai, normaliseUai } from '../../establishments/uai';
import { quoted, UnreadableFile, type Issue } from '../issue';
import type { Row } from './delimited';
import { fieldOf, isSecretHeading } from './headings';
import { MAX_CELLS, MAX_ROWS, tooManyPupils } from './limits';

const HEADER_WITHIN = 30;
/** Longer than any field allows, so that a cut cell is still refused as too long. */
const MAX_CELL_LENGTH = 1200;

export interface Table {
  format: 'table';
  headings: string[] | null;
  width: number;
  rows: Row[];
  warnings: Issue[];
}

export const emptyFile = () =>
  new UnreadableFile('EMPTY_FILE', 'Ce fichier ne contient aucun élève. Vérifiez que c’est le bon fichier.');

/** Undoes the two ways of keeping a cell as text in a spreadsheet: `="0042"` and `'=…`. */
function cleanCell(cell: string): string {
  const text = cell.trim().slice(0, MAX_CELL_LENGTH);
  if (text.startsWith('="') && text.endsWith('"')) return text.slice(2, -1);
  return /^'[=+@-]/.test(text) ? text.slice(1) : text;
}

const filledCells = ({ cells }: Row) => cells.filter(Boolean);

/** How many different fields a row names. A row that holds a UAI is a pupil's, whatever their name. */
export function headingCount({ cells }: Row): number {
  if (cells.some((cell) => cell.length < 12 && isUai(normaliseUai(cell)))) return 0;
  return new Set(cells.flatMap((cell) => fieldOf(cell)?.field ?? [])).size;
}

function findHeader(rows: Row[]): Row | undefined {
  const top = rows.slice(0, HEADER_WITHIN);
  const widest = Math.max(...top.map((row) => filledCells(row).length));
  const firstWide = top.find((row) => filledCells(row).length > widest / 2);
  const counts = top.map(headingCount);
  const most = Math.max(...counts);
  if (most >= 2) return top.find((_row, index) => (counts[index] ?? 0) >= Math.min(most, 3));
  return firstWide && headingCount(firstWide) && !/\d/.test(firstWide.cells.join('')) ? firstWide : undefined;
}

/** Sorts the rows of a sheet into titles, a header if there is one, and the rest. */
export async function tableOf(source: AsyncIterable<Row> | Iterable<Row>, warnings: Issue[]): Promise<Table> {
  const all: Row[] = [];
  let cellCount = 0;
  for await (const { line, cells } of source) {
    const row = { line, cells: cells.map(cleanCell) };
    while (row.cells.at(-1) === '') row.cells.pop();
    if (row.cells.length) all.push(row);
    cellCount += cells.length;
    if (all.length > MAX_ROWS || cellCount > MAX_CELLS) throw tooManyPupils();
  }

  const header = findHeader(all);
  const rows = header ? belowHeader(all, header, warnings) : belowTitles(all, warnings);
  if (!rows.length) throw emptyFile();
  header?.cells.forEach((heading, column) => {
    if (isSecretHeading(heading)) maskColumn(rows, column);
  });
  const width = rows.reduce((widest, { cells }) => Math.max(widest, cells.length), header?.cells.length ?? 0);
  return { format: 'table', headings: header?.cells ?? null, width, rows, warnings };
}

function warnOfTitle(row: Row, warnings: Issue[]): void {
  const message = `La ligne ${quoted(filledCells(row).join(' '))} a été prise pour un titre, et non pour un élève.`;
  warnings.push({ line: row.line, code: 'TITLE', message });
}

/** A full row above the header is a pupil all the same: sorting a sheet moves its header down. */
function belowHeader(all: Row[], header: Row, warnings: Issue[]): Row[] {
  const full = Math.max(3, filledCells(header).length - 1);
  return all.filter((row) => {
    if (row.line >= header.line) return row !== header;
    const filled = filledCells(row).length;
    if (filled >= 2 && filled < full) warnOfTitle(row, warnings);
    return filled >= full;
  });
}

function belowTitles(all: Row[], warnings: Issue[]): Row[] {
  const widths = all.slice(0, HEADER_WITHIN).map((row) => filledCells(row).length);
  const widest = Math.max(...widths);
  const isTitle = (row: Row) => {
    const [first = '', ...others] = filledCells(row);
    return others.length ? others.length === 1 && widest > 3 && /\s/.test(first) : widest > 1;
  };
  const start = all.findIndex((row) => !isTitle(row));
  all.slice(0, start).forEach((row) => warnOfTitle(row, warnings));
  return all.slice(start);
}

/** Keeps only whether two cells were equal, which tells two namesakes from a line written twice. */
function maskColumn(rows: Row[], column: number): void {
  const seen = new Map<string, string>();
  for (const { cells } of rows) {
    const value = cells[column];
    if (!value) continue;
    if (!seen.has(value)) seen.set(value, `•${seen.size}`);
    cells[column] = seen.get(value) ?? '';
  }
}
