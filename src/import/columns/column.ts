import { groupBy, tidy } from '../../basics';
import type { Row } from '../formats/delimited';
import { quoted } from '../issue';
import { kindOf, type CellKind } from './cell-kinds';
import { readHeading, type Heading } from './headings';
import { classHeadingIn, isRemark } from './remarks';
import type { Table } from './table';

const SAMPLE_SIZE = 200;

/** One column of a table: what its heading says, and what its first cells look like. */
export class Column {
  readonly heading: Heading;
  readonly title: string;
  readonly isHidden: boolean;
  readonly values: string[] = [];
  /** The commonest kind of its cells; undefined if it is empty. */
  readonly kind?: CellKind;
  private readonly kinds: CellKind[];

  constructor(
    readonly index: number,
    { headings, hiddenColumns }: Pick<Table, 'headings' | 'hiddenColumns'>,
    rows: Row[],
  ) {
    this.title = headings?.[index] ?? '';
    this.heading = readHeading(this.title);
    this.isHidden = hiddenColumns.includes(index);
    for (const { cells } of rows) {
      const value = cells[index];
      if (value && this.values.push(value) === SAMPLE_SIZE) break;
    }
    this.kinds = this.values.map(kindOf);
    this.kind = [...groupBy(this.kinds, (kind) => kind)].sort(
      ([, left], [, right]) => right.length - left.length,
    )[0]?.[0];
  }

  /** Whether most of its cells are of these kinds. */
  holds(...kinds: CellKind[]): boolean {
    return this.kinds.filter((kind) => kinds.includes(kind)).length > this.kinds.length / 2;
  }

  share(test: (value: string) => boolean): number {
    return this.values.filter(test).length / (this.values.length || 1);
  }

  most(test: (value: string) => boolean): boolean {
    return this.share(test) > 0.5;
  }

  /** 1, 2, 3… in any order, and with a few gaps. */
  get numbersRows(): boolean {
    const numbers = this.values.map((value) => (/^\d{1,3}[.)]?$/.test(value) ? parseInt(value) : NaN));
    return (
      numbers.length > 1 &&
      new Set(numbers).size === numbers.length &&
      Math.max(...numbers) <= Math.max(40, 2 * numbers.length)
    );
  }

  /** How a message names it. */
  toString(): string {
    return `${this.index + 1} (${quoted(tidy(this.title || (this.values[0] ?? '')))})`;
  }
}

/** Judged on the lines that look like the others: a title or a total says nothing of a column. */
export function columnsOf(table: Table): Column[] {
  const rows = table.rows.filter(
    (row, rank) => !row.aside && !row.isTitle && (rank >= SAMPLE_SIZE || !(isRemark(row) || classHeadingIn(row))),
  );
  return Array.from({ length: table.width }, (_, index) => new Column(index, table, rows.length ? rows : table.rows));
}
