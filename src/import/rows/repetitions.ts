import { fold, type PupilDetails } from '../../basics';
import type { Column } from '../columns/column';
import type { Columns } from '../columns/column-choices';
import type { Row } from '../formats/delimited';

/** Tells a pupil's second line, as in a list with one line for each parent, from a namesake's. For classic lists. */
export class Repetitions {
  private readonly earlier = new Map<string, Row[]>();
  /** A birth date or an id: it settles the matter either way. */
  private readonly identifying: number[];
  /** The pupil's own marks or address: they differ between namesakes. */
  private readonly personal: number[];

  constructor(all: Column[], columns: Columns) {
    const own = all.filter(
      ({ index, heading }) => !Object.values(columns).includes(index) && heading.about !== 'someoneElse',
    );
    const isIdentifying = ({ kind, heading, title }: Column) =>
      kind === 'ine' ||
      kind === 'masked' ||
      heading.field === 'login' ||
      heading.about === 'otherId' ||
      /\b(id|identifiant|matricule)\b/.test(fold(title));
    this.identifying = own.filter(isIdentifying).map(({ index }) => index);
    const hasAdults = all.some((column) => column.heading.about === 'someoneElse' || column.holds('kin'));
    this.personal = own
      .filter((column) => !hasAdults && !column.numbersRows && column.holds('number', 'date', 'code', 'mail', 'flag'))
      .map(({ index }) => index);
  }

  /** The earlier line that this one repeats, surely or perhaps. */
  find(row: Row, { lastName, firstName, className }: PupilDetails): { line: number; isSure: boolean } | undefined {
    const key = `${lastName}\n${firstName}\n${className}`;
    const namesakes = this.earlier.get(key);
    if (!namesakes) return void this.earlier.set(key, [row]);
    const agrees = (columns: number[], { cells }: Row) =>
      columns.every((column) => (cells[column] ?? '') === (row.cells[column] ?? ''));
    const known = this.identifying.filter((column) => row.cells[column]);
    const same = namesakes.slice(-20).find((other) => agrees(known.length ? known : this.personal, other));
    if (!same) namesakes.push(row);
    return same && { line: same.line, isSure: known.length > 0 };
  }
}
