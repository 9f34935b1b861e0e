import { truncate } from '../basics';
import { isMasked } from './columns/cell-kinds';
import { columnsOf } from './columns/column';
import type { Table } from './columns/table';
import { cellAt, type Row } from './formats/row';
import type { SiecleFile } from './formats/siecle';
import { byLine } from './issue';
import { choiceFor, type LineChoices } from './rows/line-choices';
import type { ParsedList, ReadOptions } from './rows/parsed-list';

const FIRST_LINES = 40;
const MAX_LATER_LINES = 200;
const MAX_CELL_LENGTH = 40;

type LineState = 'pupil' | 'skipped' | 'faulty';
/** The lines that were not taken for pupils, by their number. */
type LineStates = Map<number | null, LineState>;

/** A file as the preview shows it: its first lines, and the later ones that a person may want to decide on. */
export interface Grid {
  columns: { index: number; heading: string; isMasked: boolean; isHidden: boolean }[];
  lines: { line: number; cells: string[]; state: LineState }[];
  /** How many lines the file has, shown or not. */
  total: number;
  /** Nobody can choose what the columns hold. */
  hasFixedColumns?: boolean;
}

/** A SIECLE export has no columns of its own, but its pupils are skipped and corrected as lines are. */
export function siecleAsTable({ pupils }: SiecleFile): Table {
  const headings = ['Nom', 'Prénom', 'Classe'];
  const rows = pupils.map(({ line, lastName, firstName, className }) => ({
    line,
    cells: [lastName, firstName, className],
  }));
  return { format: 'table', headings, width: headings.length, rows, hiddenColumns: [], warnings: [] };
}

export function gridOf(table: Table, list: ParsedList, { lines: choices }: ReadOptions): Grid {
  const states = lineStatesOf(list);
  const stateOf = ({ line, isTitle }: Row): LineState => {
    const state = states.get(line);
    if (state) return state;
    // No line has a state while the columns are in question, but a title is already known.
    return isTitle && !choiceFor(line, choices) ? 'skipped' : 'pupil';
  };
  const columns = columnsOf(table).filter(({ isEmpty, headingText }) => !isEmpty || headingText);
  return {
    columns: columns.map((column) => ({
      index: column.index,
      heading: truncate(column.headingText, MAX_CELL_LENGTH),
      isMasked: column.isMostly('masked'),
      isHidden: column.isHidden,
    })),
    lines: rowsToShow(table.rows, states, choices).map((row) => ({
      line: row.line,
      cells: columns.map(({ index }) => shownCell(cellAt(row, index))),
      state: stateOf(row),
    })),
    total: table.rows.length,
  };
}

function lineStatesOf({ skipped, errors }: ParsedList): LineStates {
  const states: LineStates = new Map();
  for (const { line } of skipped) {
    states.set(line, 'skipped');
  }
  for (const { line } of errors) {
    states.set(line, 'faulty');
  }
  return states;
}

/** If there are too many later lines to show, the faulty ones are preferred. */
function rowsToShow(rows: Row[], states: LineStates, choices?: LineChoices): Row[] {
  const later = rows.slice(FIRST_LINES).filter(({ line }) => states.has(line) || choiceFor(line, choices));
  const faulty = later.filter(({ line }) => states.get(line) === 'faulty');
  const others = later.filter(({ line }) => states.get(line) !== 'faulty');
  const laterShown = [...faulty, ...others].slice(0, MAX_LATER_LINES);
  return [...rows.slice(0, FIRST_LINES), ...laterShown.sort(byLine)];
}

const shownCell = (cell: string) => (isMasked(cell) ? '••••' : truncate(cell, MAX_CELL_LENGTH));
