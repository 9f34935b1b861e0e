import { fold } from '../../basics';
import { unusedColumns, type Column } from '../columns/column';
import type { Columns } from '../columns/column-choices';
import { cellAt, type Row } from '../formats/row';
import type { FilePupil } from './parsed-list';

/** This keeps reading fast when thousands of lines have one name. */
const MAX_NAMESAKES_COMPARED = 20;

/**
 * In a classic list, two lines with the same names and class may be two namesakes, or one pupil twice, as in a list
 * that has a line for each parent. The columns that are not imported can tell which.
 */
export class Repetitions {
  private readonly linesByDetails = new Map<string, { row: Row; pupil: FilePupil }[]>();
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

  /** Returns the pupil of the earlier line that this row repeats. If there is none, the row is remembered for the later ones. */
  findOrRemember(row: Row, pupil: FilePupil): { pupil: FilePupil; isSure: boolean } | undefined {
    const key = `${pupil.lastName}\n${pupil.firstName}\n${pupil.className}`;
    const namesakes = this.linesByDetails.get(key);
    if (!namesakes) {
      this.linesByDetails.set(key, [{ row, pupil }]);
      return undefined;
    }
    const filledIdentifying = this.identifyingColumns.filter((column) => row.cells[column]);
    const isSure = filledIdentifying.length > 0;
    const compared = isSure ? filledIdentifying : this.personalColumns;
    const agreesWithRow = (other: Row) => compared.every((column) => cellAt(other, column) === cellAt(row, column));
    const repeated = namesakes.slice(-MAX_NAMESAKES_COMPARED).find((earlier) => agreesWithRow(earlier.row));
    if (repeated) return { pupil: repeated.pupil, isSure };
    namesakes.push({ row, pupil });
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
