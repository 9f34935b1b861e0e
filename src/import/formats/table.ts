import { fold, isUai, normaliseUai } from '../../basics';
import { fieldOf } from '../columns/headings';
import { maskSecrets } from '../columns/secrets';
import { quoted, UnreadableFile, type Issue } from '../issue';
import { splitSingleColumn, type Row } from './delimited';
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
  const read = await filledRows(source);
  const split = splitSingleColumn(read, warnings);
  const all = split ? await filledRows(split) : read;
  for (const row of all) {
    row.cells = row.cells.map(cleanCell);
    while (row.cells.at(-1) === '') row.cells.pop();
  }

  const header = findHeader(all);
  const rows = header ? belowHeader(all, header, warnings) : belowTitles(all, warnings);
  if (!rows.length) throw emptyFile();
  maskSecrets(rows, header?.cells ?? []);
  const width = rows.reduce((widest, { cells }) => Math.max(widest, cells.length), header?.cells.length ?? 0);
  return { format: 'table', headings: header?.cells ?? null, width, rows, warnings };
}

/** However many cells it has: `Collège Jean-Moulin;2026-2027;Liste des élèves`. */
function readsAsTitle(row: Row): boolean {
  const [first = ''] = filledCells(row);
  return (
    /\s/.test(first) &&
    /^(college|lycee|ecole|etablissement|academie|liste|export|annee|eleves|classe) /.test(fold(first))
  );
}

/** Quotes one cell only: if the row was a pupil's after all, the others may hold a password. */
function warnOfTitle(row: Row, warnings: Issue[]): void {
  const message = `La ligne ${quoted(filledCells(row)[0] ?? '')} a été prise pour un titre, et non pour un élève.`;
  warnings.push({ line: row.line, code: 'TITLE', message });
}

/** A full row above the header is a pupil all the same: sorting a sheet moves its header down. */
function belowHeader(all: Row[], header: Row, warnings: Issue[]): Row[] {
  const below = all.slice(all.indexOf(header) + 1).slice(0, HEADER_WITHIN);
  const widths = below.map((row) => filledCells(row).length).filter((filled) => filled >= 3);
  const full = Math.max(3, Math.min(filledCells(header).length - 1, ...widths));
  return all.filter((row) => {
    if (row.line >= header.line) return row !== header;
    const isPupil = filledCells(row).length >= full && !readsAsTitle(row);
    const message = 'Cette ligne, placée avant l’en-tête, a été prise pour un élève. Si c’est un titre, supprimez-la.';
    if (isPupil) warnings.push({ line: row.line, code: 'ASSUMED', message });
    else warnOfTitle(row, warnings);
    return isPupil;
  });
}

function belowTitles(all: Row[], warnings: Issue[]): Row[] {
  const widths = all.slice(0, HEADER_WITHIN).map((row) => filledCells(row).length);
  const widest = Math.max(...widths);
  const isTitle = (row: Row) => {
    const [first = '', ...others] = filledCells(row);
    if (readsAsTitle(row)) return true;
    return others.length ? others.length === 1 && widest > 3 && /\s/.test(first) : widest > 1;
  };
  const start = all.findIndex((row) => !isTitle(row));
  if (start < 0) return [];
  all.slice(0, start).forEach((row) => warnOfTitle(row, warnings));
  return all.slice(start);
}
