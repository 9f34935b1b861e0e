import { bareClassName, isUai, normaliseLogin, normaliseUai, remembering, tidy, type PupilDetails } from '../../basics';
import { isMasked, looksLikeClass } from '../columns/cell-kinds';
import type { Column } from '../columns/column';
import type { ColumnVerdict } from '../columns/columns';
import { spreadsheetDamage } from '../columns/damage';
import { NAME_FIELDS, plainHeading, type Field } from '../columns/headings';
import { LABOMEP_LOGIN } from '../columns/layouts';
import { asWritten, bareName, splitByCapitals, splitFullName, undress, type NameCell } from '../columns/names';
import { classHeadingIn, hasClassHeadings } from '../columns/remarks';
import type { Table } from '../columns/table';
import { hasCivility, isPupilProfile, saysAdult, saysLeft } from '../columns/words';
import { cellAt, type Row } from '../formats/delimited';
import type { FilePupil, ReadOptions } from './parsed-list';
import { correctionOf } from './pupil-checks';

const STATUS_HEADING = /^(statut|etat|situation|remarques?|observations?|commentaires?|notes?|)$/;
/** Within a directory's `cn=…,ou=…`, a comma separates nothing. */
const BETWEEN_CLASSES = /\||, (?!(?:ou|dc|o)=)|[,;](?=\w+\$|cn=)/i;
const BETWEEN_GROUPS = /[|;\n]|,(?! ?(?:ou|dc|o)=)/i;

/** The classes or groups of a cell, each with the school that its prefix names. */
function itemsOf(texts: string[]): { name: string; uai?: string }[] {
  return texts
    .map(tidy)
    .filter(Boolean)
    .map((text) => {
      const prefix = normaliseUai(/^(?:cn=)?(\w{6,8})\$/i.exec(text)?.[1] ?? '');
      return { name: bareClassName(text), uai: isUai(prefix) ? prefix : undefined };
    });
}

/** What is known of the whole list, and each line is read against. */
export function listContext(table: Table, all: Column[], { columns, author }: ColumnVerdict, options: ReadOptions) {
  const used = Object.values(columns);
  const names = NAME_FIELDS.flatMap((field) => all[columns[field] ?? -1] ?? []);
  const usually = (test: (name: string) => boolean) =>
    names.some((column) => column.most((cell) => test(bareName(cell))));
  const widths = table.rows.map(({ cells }) => cells.length).sort((left, right) => left - right);
  const listsClasses = plainHeading(all[columns.className ?? -1]?.title ?? '').endsWith('s');
  return {
    options,
    columns,
    author,
    headings: table.headings,
    width: Math.max(table.headings?.length ?? widths[(widths.length - 1) >> 1] ?? 0, ...used.map((index) => index + 1)),
    nameColumns: names.map(({ index }) => index),
    statusColumns: all
      .filter(({ title, index }) => !used.includes(index) && STATUS_HEADING.test(plainHeading(title)))
      .map(({ index }) => index),
    labomepLoginColumn: all.find(({ title }) => plainHeading(title) === plainHeading(LABOMEP_LOGIN))?.index,
    hasClassHeadings: hasClassHeadings(table.rows),
    namesHave: {
      capitals: usually((name) => /\p{Lu}/u.test(name)),
      splitByCapitals: usually((name) => !!splitByCapitals(name)),
      figures: usually((name) => /\d/.test(name)),
      civilities: usually(hasCivility),
    },
    // The same few values come on every line.
    classesIn: remembering((cell) =>
      itemsOf(listsClasses || cell.includes('$') ? tidy(cell).split(BETWEEN_CLASSES) : [cell]),
    ),
    groupsIn: remembering((cell) => itemsOf(cell.split(BETWEEN_GROUPS))),
    isPupilProfile: remembering(isPupilProfile),
    looksLikeClass: remembering(looksLikeClass),
    saysAdult: remembering(saysAdult),
    saysLeft: remembering(saysLeft),
  };
}

/** One row, read as a pupil's as well as it can be. The line rules then say whether it is one. */
export class Line {
  readonly pupil: FilePupil;
  /** One cell, or two. */
  readonly nameCells: NameCell[];
  /** False when the split of a whole name is only a proposal. */
  readonly isSplit: boolean;
  readonly classes: string[];
  /** The class that it announces for the lines below. */
  readonly classHeading: string | null;
  readonly correction?: Partial<PupilDetails>;

  constructor(
    readonly row: Row,
    readonly list: ReturnType<typeof listContext>,
    classAbove: string,
  ) {
    const { options, columns } = list;
    const ofSchool = (items: ReturnType<typeof itemsOf>) =>
      items.filter(({ name, uai = options.uai }) => name && uai === options.uai).map(({ name }) => name);
    const read = list.author === 'person' ? undress : asWritten;
    this.nameCells = list.nameColumns.map((column) => read(tidy(this.shown(column))));
    const [first = '', second] = this.nameCells.map(({ name }) => name);
    const { names, isSure } =
      second !== undefined || spreadsheetDamage(first, false)
        ? { names: [first, second ?? first] as const, isSure: true }
        : splitFullName(first, columns.fullName === undefined);
    this.classes = ofSchool(list.classesIn(this.shown(columns.className)));
    this.classHeading = list.hasClassHeadings ? classHeadingIn(row) : null;
    this.correction = correctionOf(row.line, options);
    this.isSplit = isSure || this.isCorrected('fullName');
    this.pupil = {
      line: row.line,
      login: normaliseLogin(this.shown(columns.login).replace(/^\p{Cf}{1,9}|\p{Cf}{1,9}$/gu, '')),
      lastName: names[0],
      firstName: names[1],
      className: this.classes[0] ?? (classAbove || (row.className ?? options.className ?? '')),
      ...this.correction,
    };
    if (columns.groups !== undefined) this.pupil.groups = [...new Set(ofSchool(list.groupsIn(this.cell('groups'))))];
    if (cellAt(row, list.labomepLoginColumn)) this.pupil.labomepLogin = cellAt(row, list.labomepLoginColumn);
  }

  cell(field: Field): string {
    return cellAt(this.row, this.list.columns[field]);
  }

  /** Whether what a person typed takes the place of this cell. */
  isCorrected(field: Field): boolean {
    if (!this.correction) return false;
    const isWhole = field === 'fullName' || field === 'firstNameFirst';
    return isWhole ? 'lastName' in this.correction || 'firstName' in this.correction : field in this.correction;
  }

  /** The schools that the line is for: by its RNE cell or, without that column, by the UAI in front of its class. */
  get schools(): string[] {
    const { columns, options, classesIn } = this.list;
    if (this.cell('uai') === options.uai) return [options.uai];
    if (columns.uai !== undefined)
      return tidy(this.cell('uai'))
        .split(/[,;|/]/)
        .map(normaliseUai);
    const named = classesIn(this.cell('className')).map(({ uai }) => uai ?? options.uai);
    return named.length ? named : [options.uai];
  }

  private shown(column?: number): string {
    const cell = cellAt(this.row, column);
    return isMasked(cell) ? '' : cell;
  }
}
