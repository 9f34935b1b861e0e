import { truncate } from '../basics';
import { isMasked } from './columns/cell-kinds';
import { columnsOf } from './columns/column';
import type { Table } from './columns/table';
import { byLine } from './issue';
import { choiceFor } from './rows/line-choices';
import type { ParsedList, ReadOptions } from './rows/parsed-list';

const FIRST_LINES = 40;
const OTHER_LINES = 200;
const CELL_LENGTH = 40;

/** A file as the preview shows it: its first lines, and every line that was not taken for a pupil. */
export interface Grid {
  columns: { index: number; heading: string; isMasked: boolean; isHidden: boolean }[];
  lines: { line: number; cells: string[]; state: 'pupil' | 'skipped' | 'faulty' }[];
  total: number;
}

export function gridOf(table: Table, { skipped, errors }: ParsedList, { lines: choices }: ReadOptions): Grid {
  const states = new Map<number | null, 'skipped' | 'faulty'>([
    ...skipped.map(({ line }) => [line, 'skipped'] as const),
    ...errors.map(({ line }) => [line, 'faulty'] as const),
  ]);
  const notable = table.rows.slice(FIRST_LINES).filter(({ line }) => states.has(line) || choiceFor(line, choices));
  const faultyFirst = notable.sort(
    (left, right) => Number(states.get(right.line) === 'faulty') - Number(states.get(left.line) === 'faulty'),
  );
  const shown = [...table.rows.slice(0, FIRST_LINES), ...faultyFirst.slice(0, OTHER_LINES).sort(byLine)];
  const columns = columnsOf(table).filter(({ kind, title }) => kind ?? title);
  return {
    columns: columns.map((column) => ({
      index: column.index,
      heading: truncate(column.title, CELL_LENGTH),
      isMasked: column.holds('masked'),
      isHidden: column.isHidden,
    })),
    lines: shown.map(({ line, cells, isTitle }) => ({
      line,
      cells: columns.map(({ index }) =>
        isMasked(cells[index] ?? '') ? '••••' : truncate(cells[index] ?? '', CELL_LENGTH),
      ),
      state: states.get(line) ?? (isTitle && !choiceFor(line, choices) ? 'skipped' : 'pupil'),
    })),
    total: table.rows.length,
  };
}
