import { filledCells, type Row } from '../formats/delimited';
import type { Sheet } from '../formats/workbook';
import type { Issue } from '../issue';
import { hasFirstName } from './first-names';
import { findHeader, type Header } from './header';
import { headsNames } from './headings';
import { bareName, isName, isProse, splitByCapitals } from './names';
import { classHeadingIn, isRemark } from './remarks';
import { hasCivility } from './words';

/** Titles and the header are looked for this far. */
const TOP_ROWS = 30;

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

/** Sorts the rows of a sheet into titles, a header if there is one, and the rest. */
export function tableOf({ rows: all, hiddenColumns }: Sheet, warnings: Issue[]): Table {
  const header = findHeader(all.slice(0, TOP_ROWS));
  const rows = all.filter((row) => !header?.rows.includes(row));
  const top = rows.slice(0, TOP_ROWS);
  for (const title of header ? titlesAbove(header, top, warnings) : leadingTitles(top)) title.isTitle = true;
  const width = rows.reduce(
    (widest, { cells, isTitle }) => (isTitle ? widest : Math.max(widest, cells.length)),
    header?.headings.length ?? 0,
  );
  return { format: 'table', headings: header?.headings ?? null, width, rows, hiddenColumns, warnings };
}

/** A line with names in their columns is a pupil even there: sorting a sheet moves its header down. */
function titlesAbove({ rows: [first], headings }: Header, top: Row[], warnings: Issue[]): Row[] {
  const nameColumns = headings.flatMap((heading, column) => (headsNames(heading) ? column : []));
  const isPupil = (row: Row) => {
    const names = nameColumns.map((column) => bareName(row.cells[column] ?? '')).filter(Boolean);
    const isFull = filledCells(row).length > 2 || (filledCells(row).length > 1 && names.some(hasFirstName));
    return isFull && names.length > 0 && !isRemark(row) && names.every((name) => isName(name) && !hasCivility(name));
  };
  const above = top.filter(({ line }) => line < (first?.line ?? 0));
  const message = 'Cette ligne, placée avant l’en-tête, a été prise pour un élève. Si c’est un titre, écartez-la.';
  warnings.push(...above.filter(isPupil).map(({ line }): Issue => ({ line, code: 'ASSUMED', message })));
  return above.filter((row) => !isPupil(row));
}

/** With no header, a title stands out by its shape: it is shorter than the lines below, or set apart from them. */
function leadingTitles(top: Row[]): Row[] {
  const usual = top.map((row) => filledCells(row).length).sort((left, right) => left - right)[top.length >> 1] ?? 0;
  const gapAfter = (rank: number) => (top[rank + 1]?.line ?? 0) - (top[rank]?.line ?? 0);
  const isTitle = (row: Row, rank: number) => {
    const { length, 0: first = '' } = filledCells(row);
    const name = bareName(first);
    if (classHeadingIn(row)) return true;
    if (isRemark(row)) return length < usual || gapAfter(rank) > Math.max(1, gapAfter(rank + 1));
    if (hasFirstName(splitByCapitals(name)?.[1] ?? '')) return false;
    return length * 2 < usual
      ? length === 1 || first.includes(' ')
      : length === 1 && usual > 1 && (!isName(name) || isProse(name));
  };
  const start = top.findIndex((row, rank) => !isTitle(row, rank));
  return start < 0 ? top : top.slice(0, start);
}
