import { kindOf } from '../columns/cell-kinds';
import { NAME_FIELDS } from '../columns/column-choices';
import { isKnownFirstName } from '../columns/first-names';
import { findHeader, type Header } from '../columns/header';
import { fieldOf } from '../columns/headings';
import { UnreadableFile, type Issue } from '../issue';
import { bareName, splitByCapitals } from '../rows/full-name';
import { classHeadingIn, isAdultName, readsAsRemark } from '../rows/remarks';
import { splitSingleColumn, type Row } from './delimited';
import { MAX_CELLS, MAX_ROWS, tooManyPupils } from './limits';

const TOP_ROWS = 30;
/** Longer than any field allows, so that a cut cell is still refused as too long. */
const MAX_CELL_LENGTH = 1200;

export interface Table {
  format: 'table';
  headings: string[] | null;
  width: number;
  /** Every line but the header's. */
  rows: Row[];
  hiddenColumns: number[];
  warnings: Issue[];
  /** Stands until a person has chosen lines. */
  question?: Issue;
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
  const rows = all.filter((row) => !header?.rows.includes(row));
  for (const title of header ? titlesAbove(header, rows, warnings) : leadingTitles(rows)) title.isTitle = true;
  const width = rows.reduce(
    (widest, { cells, isTitle }) => (isTitle ? widest : Math.max(widest, cells.length)),
    header?.headings.length ?? 0,
  );
  return { format: 'table', headings: header?.headings ?? null, width, rows, hiddenColumns: [], warnings };
}

/** A full row above the header is a pupil all the same: sorting a sheet moves its header down. */
function titlesAbove({ rows: [first], headings }: Header, rows: Row[], warnings: Issue[]): Row[] {
  const above = rows.slice(0, TOP_ROWS).filter(({ line }) => line < (first?.line ?? 0));
  const below = rows.slice(above.length, above.length + TOP_ROWS);
  const full = Math.max(
    2,
    Math.min(
      headings.filter(Boolean).length - 1,
      ...below.map((row) => filledCells(row).length).filter((filled) => filled >= 3),
    ),
  );
  const isName = (cell = '') => ['name', 'fullName'].includes(kindOf(cell)) && !isAdultName(cell);
  const nameColumns = headings.flatMap((heading, column) =>
    NAME_FIELDS.some((field) => field === fieldOf(heading)) ? column : [],
  );
  return above.filter((row) => {
    const { length } = filledCells(row);
    const names = nameColumns.map((column) => row.cells[column] ?? '');
    const isPupil =
      length >= full &&
      !readsAsRemark(row) &&
      names.every((name) => !name || isName(name)) &&
      (length > 2 || names.some(isKnownFirstName));
    if (isPupil)
      warnings.push({
        line: row.line,
        code: 'ASSUMED',
        message: 'Cette ligne, placée avant l’en-tête, a été prise pour un élève. Si c’est un titre, écartez-la.',
      });
    return !isPupil;
  });
}

function leadingTitles(rows: Row[]): Row[] {
  const widths = rows
    .slice(0, TOP_ROWS)
    .map((row) => filledCells(row).length)
    .sort((left, right) => left - right);
  const usual = widths[widths.length >> 1] ?? 0;
  const isTitle = (row: Row) => {
    const [first = '', ...others] = filledCells(row);
    if (classHeadingIn(row)) return true;
    if (readsAsRemark(row))
      return usual < 3 || others.length + 1 < usual || !rows.some((other) => other !== row && other.cells[0] === first);
    if (isKnownFirstName(splitByCapitals(bareName(first))?.[1] ?? '')) return false;
    return others.length ? others.length === 1 && usual > 3 && /\s/.test(first) : usual > 1;
  };
  const start = rows.findIndex((row) => !isTitle(row));
  return start < 0 ? rows : rows.slice(0, start);
}
