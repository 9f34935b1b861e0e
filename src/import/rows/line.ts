import { normaliseLogin, normaliseUai, tidy, type PupilDetails } from '../../basics';
import { isMasked } from '../columns/cell-kinds';
import { FULL_NAME_FIELDS, type SingleField } from '../columns/headings';
import { nameCellAsWritten, parseNameCell, type NameCell } from '../columns/name-cell';
import { splitFullName, type NameSplit } from '../columns/split-name';
import { spreadsheetDamage } from '../columns/spreadsheet-damage';
import { cellAt, type Row } from '../formats/row';
import { correctedNames, correctionOf } from './corrections';
import type { ListContext, WrittenDivision } from './list-context';
import type { FilePupil } from './parsed-list';

const INVISIBLE_AT_ENDS = /^\p{Cf}{1,9}|\p{Cf}{1,9}$/gu;

/** One row, read as if it were a pupil. The line rules then say whether it is one. */
export class Line {
  readonly pupil: FilePupil;
  /** One cell for a full name, or two for a last name and a first name. */
  readonly nameCells: NameCell[];
  /** False if a full name was split by guesswork, and nobody has corrected it. */
  readonly isNameSure: boolean;
  /** The classes that its cell gives for this school. */
  readonly classes: string[];
  readonly correction?: Partial<PupilDetails>;

  /** `announcedClass` is that of the last class heading above the row, or empty. */
  constructor(
    readonly row: Row,
    readonly list: ListContext,
    announcedClass: string,
  ) {
    const { options, columns } = list;
    const readNameCell = list.layout ? nameCellAsWritten : parseNameCell;
    this.nameCells = list.nameColumns.map((column) => readNameCell(tidy(this.unmaskedCell(column))));
    this.classes = this.namesAtThisSchool(list.classesIn(this.unmaskedCell(columns.className)));
    this.correction = correctionOf(row.line, options);

    const written = this.readNames();
    this.isNameSure = written.isSure || this.isCorrected('fullName');
    const { lastName, firstName, writtenAs } = correctedNames(written, this.correction);
    const login = normaliseLogin(this.unmaskedCell(columns.login).replace(INVISIBLE_AT_ENDS, ''));
    const ownClass = this.readClass() || announcedClass || row.className;
    this.pupil = { line: row.line, login, lastName, firstName, className: ownClass ?? options.className ?? '' };
    if (writtenAs) this.pupil.writtenAs = writtenAs;
    const [writtenClass = ''] = this.classes;
    if (!this.isCorrected('className') && list.mendedClasses.has(writtenClass)) this.pupil.mendedFrom = writtenClass;
    if (!ownClass && options.className) this.pupil.hasListClass = true;
    if (columns.groups) {
      const groups = columns.groups.flatMap((column) => list.groupsIn(cellAt(row, column)));
      this.pupil.groups = [...new Set(this.namesAtThisSchool(groups))];
    }
    const labomepLogin = cellAt(row, list.labomepLoginColumn);
    if (labomepLogin) this.pupil.labomepLogin = labomepLogin;
  }

  cell(field: SingleField): string {
    return cellAt(this.row, this.list.columns[field]);
  }

  /** Whether what a person typed takes the place of this cell. */
  isCorrected(field: SingleField): boolean {
    const { correction } = this;
    if (!correction) return false;
    if (FULL_NAME_FIELDS.includes(field)) return 'lastName' in correction || 'firstName' in correction;
    return field in correction;
  }

  /** The schools that the line is for. Its RNE cell tells, or if there is no such column, the prefix of its class. */
  get schools(): string[] {
    const { columns, options, classesIn } = this.list;
    if (this.cell('uai') === options.uai) return [options.uai];
    if (columns.uai !== undefined) {
      const codes = tidy(this.cell('uai')).split(/[,;|/]/);
      return codes.map(normaliseUai);
    }
    const uais = classesIn(this.cell('className')).map(({ uai }) => uai ?? options.uai);
    return uais.length ? uais : [options.uai];
  }

  private readClass(): string {
    const [written = ''] = this.classes;
    return this.correction?.className ?? this.list.mendedClasses.get(written) ?? written;
  }

  private readNames(): NameSplit {
    const first = this.nameCells[0]?.name ?? '';
    const second = this.nameCells[1]?.name;
    if (second !== undefined) return { lastName: first, firstName: second, isSure: true };
    // A damaged cell is not split, so that the checks see the damage and report it.
    if (spreadsheetDamage(first)) return { lastName: first, firstName: first, isSure: true };
    const firstNameFirst = this.list.columns.fullName === undefined;
    return splitFullName(first, firstNameFirst);
  }

  private namesAtThisSchool(divisions: WrittenDivision[]): string[] {
    const ownUai = this.list.options.uai;
    return divisions.filter(({ name, uai = ownUai }) => name && uai === ownUai).map(({ name }) => name);
  }

  /** A masked cell reads as empty. */
  private unmaskedCell(column?: number): string {
    const cell = cellAt(this.row, column);
    return isMasked(cell) ? '' : cell;
  }
}
