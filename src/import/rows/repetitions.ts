import { fold, type PupilDetails } from '../../basics';
import { unusedColumns, type Column } from '../columns/column';
import type { Columns } from '../columns/column-choices';
import { cellAt, type Row } from '../formats/row';

/** This keeps reading fast when thousands of lines have one name. */
const MAX_NAMESAKES_COMPARED = 20;

/**
 * In a classic list, two lines with the same names and class may be two namesakes, or one pupil twice, as in a list
 * that has a line for each parent. The columns that are not imported can tell which.
 */
export class Repetitions {
  private readonly rowsByDetails = new Map<string, Row[]>();
  /** A birth date or an id, which settles the matter either way. */
  private readonly identifyingColumns: number[];
  /** The pupil's own marks or address. If these differ, the lines are namesakes. If they agree, it is not sure. */
  private readonly personalColumns: number[];

  constructor(allColumns: Column[], columns: Columns) {
    const aboutPupil = unusedColumns(allColumns, columns).filter(({ heading }) => heading.about !== 'someoneElse');
    this.identifyingColumns = aboutPupil.filter(isIdentifying).map(({ index }) => index);
    // In a list that also has parents, an address or a number may be a parent's.
    const hasAdults = allColumns.some(
      (column) => column.heading.about === 'someoneElse' || column.isMostly('relative'),
    );
    this.personalColumns = hasAdults ? [] : aboutPupil.filter(isPersonal).map(({ index }) => index);
  }

  /** Returns the earlier line that this row repeats. If there is none, the row is remembered for the later ones. */
  findOrRemember(row: Row, details: PupilDetails): { line: number; isSure: boolean } | undefined {
    const key = `${details.lastName}\n${details.firstName}\n${details.className}`;
    const namesakes = this.rowsByDetails.get(key);
    if (!namesakes) {
      this.rowsByDetails.set(key, [row]);
      return undefined;
    }
    const filledIdentifying = this.identifyingColumns.filter((column) => row.cells[column]);
    const isSure = filledIdentifying.length > 0;
    const compared = isSure ? filledIdentifying : this.personalColumns;
    const agreesWithRow = (other: Row) => compared.every((column) => cellAt(other, column) === cellAt(row, column));
    const repeated = namesakes.slice(-MAX_NAMESAKES_COMPARED).find(agreesWithRow);
    if (repeated) return { line: repeated.line, isSure };
    namesakes.push(row);
    return undefined;
  }
}

function isIdentifying({ commonestKind, heading, headingText }: Column): boolean {
  if (commonestKind === 'ine' || commonestKind === 'masked') return true;
  if (heading.field === 'login' || heading.about === 'otherId') return true;
  return /\b(id|identifiant|matricule)\b/.test(fold(headingText));
}

function isPersonal(column: Column): boolean {
  return !column.isRowNumbers && column.isMostly('number', 'date', 'code', 'mail', 'flag');
}
