/** One row of a CSV file or of a sheet. */
export interface Row {
  /** The number that an editor or a spreadsheet shows beside it. */
  line: number;
  cells: string[];
  /** The reason why the line is skipped, unless a person chooses to keep it. */
  aside?: string;
  /** The row is a title, a total or a class heading, and not a line of the list. */
  isTitle?: true;
  /** For a class heading: the class of the pupils below it. */
  announcedClass?: string;
  /** The class that its sheet is named after. */
  className?: string;
  /** The row is hidden or filtered out in its sheet. */
  hidden?: true;
}

export interface Sheet {
  name: string;
  rows: Row[];
  /** Indexes into the cells of a row. */
  hiddenColumns: number[];
}

export type RowStream = AsyncIterable<Row> | Iterable<Row>;

export const cellAt = ({ cells }: Row, column?: number) => (column === undefined ? '' : (cells[column] ?? ''));

export const filledCells = ({ cells }: Row) => cells.filter(Boolean);
