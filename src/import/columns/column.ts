import { groupBy, tidy } from '../../basics';
import type { Row } from '../formats/row';
import { quoted } from '../issue';
import { kindOf, type CellKind } from './cell-kinds';
import { indexesIn, type Columns } from './column-choices';
import { NAME_FIELDS, readHeading, type Heading } from './headings';
import type { Table } from './table';

export const SAMPLE_SIZE = 200;
/** Row numbers may go up to this even in a short list, which may be only part of a class. */
const LARGEST_CLASS = 40;

/** One column of a table: what its heading says, and what its first cells look like. */
export class Column {
  readonly headingText: string;
  readonly heading: Heading;
  readonly isHidden: boolean;
  /** Its first filled cells. */
  readonly values: string[];
  private readonly kinds: CellKind[];

  constructor(
    readonly index: number,
    { headings, hiddenColumns }: Pick<Table, 'headings' | 'hiddenColumns'>,
    rows: Row[],
  ) {
    this.headingText = headings?.[index] ?? '';
    this.heading = readHeading(this.headingText);
    this.isHidden = hiddenColumns.includes(index);
    this.values = sampleValues(rows, index);
    this.kinds = this.values.map(kindOf);
  }

  get isEmpty(): boolean {
    return this.values.length === 0;
  }

  /** False if its heading is about another person, another year or another system. */
  get isAboutPupil(): boolean {
    return (this.heading.about ?? 'thisPupil') === 'thisPupil';
  }

  get commonestKind(): CellKind | undefined {
    const groups = [...groupBy(this.kinds, (kind) => kind).values()];
    groups.sort((left, right) => right.length - left.length);
    return groups[0]?.[0];
  }

  /** Whether more than half of its cells are of these kinds. */
  isMostly(...kinds: CellKind[]): boolean {
    return this.kinds.filter((kind) => kinds.includes(kind)).length > this.kinds.length / 2;
  }

  /** The share of its cells that pass the test, from 0 to 1. */
  shareMatching(test: (value: string) => boolean): number {
    return this.isEmpty ? 0 : this.values.filter(test).length / this.values.length;
  }

  mostMatch(test: (value: string) => boolean): boolean {
    return this.shareMatching(test) > 0.5;
  }

  /** Whether it holds 1, 2, 3 and so on. They may be in any order, and have a few gaps. */
  get isRowNumbers(): boolean {
    const { values } = this;
    if (values.length < 2 || !values.every((value) => /^\d{1,3}[.)]?$/.test(value))) return false;
    const numbers = values.map((value) => parseInt(value));
    const areDistinct = new Set(numbers).size === numbers.length;
    return areDistinct && Math.max(...numbers) <= Math.max(LARGEST_CLASS, 2 * numbers.length);
  }

  /** How a message names it: `3 (« Prénom »)`. */
  get label(): string {
    const text = this.headingText || (this.values[0] ?? '');
    return `${this.index + 1} (${quoted(tidy(text))})`;
  }
}

function sampleValues(rows: Row[], column: number): string[] {
  const values: string[] = [];
  for (const { cells } of rows) {
    const value = cells[column];
    if (value) values.push(value);
    if (values.length === SAMPLE_SIZE) break;
  }
  return values;
}

/** The width of the header, or of the widest row that is not a title. */
export function widthOf(rows: Row[], headings: string[] | null): number {
  let width = headings?.length ?? 0;
  for (const { cells, isTitle } of rows) {
    if (!isTitle) width = Math.max(width, cells.length);
  }
  return width;
}

/** The rows that may be pupils. */
export const linesOf = ({ rows }: Table) => rows.filter(({ aside, isTitle }) => !aside && !isTitle);

/** Columns are judged on the lines of the list, because a title or a total says nothing of a column. */
export function columnsOf(table: Table): Column[] {
  const lines = linesOf(table);
  const rows = lines.length ? lines : table.rows;
  return Array.from({ length: table.width }, (_, index) => new Column(index, table, rows));
}

export const columnAt = (allColumns: Column[], index?: number) => (index === undefined ? undefined : allColumns[index]);

/** The one or two columns that are read as names. */
export function nameColumnsOf(allColumns: Column[], columns: Columns): Column[] {
  return NAME_FIELDS.map((field) => columnAt(allColumns, columns[field])).filter((column) => column !== undefined);
}

/** The columns that are not read as any field. */
export function unusedColumns(allColumns: Column[], columns: Columns): Column[] {
  const usedIndexes = indexesIn(columns);
  return allColumns.filter(({ index }) => !usedIndexes.includes(index));
}
