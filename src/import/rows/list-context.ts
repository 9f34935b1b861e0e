import { bareClassName, isUai, normaliseUai, memoise, tidy } from '../../basics';
import { looksLikeClass } from '../columns/cell-kinds';
import { columnAt, nameColumnsOf, unusedColumns, type Column } from '../columns/column';
import type { Columns } from '../columns/column-choices';
import { simplifyHeading } from '../columns/headings';
import { LABOMEP_LOGIN_HEADING } from '../columns/layouts';
import { nameInCell } from '../columns/name-cell';
import { hasClassHeadings } from '../columns/remarks';
import type { Author, ResolvedColumns } from '../columns/resolve-columns';
import { splitByCapitals } from '../columns/split-name';
import type { Table } from '../columns/table';
import { isPupilProfile, saysAdult, saysLeft, startsWithCivility } from '../columns/words';
import type { ReadOptions } from './parsed-list';

/** A column that may say that a pupil has left. One with no heading counts too. */
const STATUS_HEADING = /^(statut|etat|situation|remarques?|observations?|commentaires?|notes?|)$/;
// A directory writes a class or a group as `cn=6A,ou=groups`, and those commas do not separate two of them.
const CLASS_SEPARATOR = /\||, (?!(?:ou|dc|o)=)|[,;](?=\w+\$|cn=)/i;
const GROUP_SEPARATOR = /[|;\n]|,(?! ?(?:ou|dc|o)=)/i;
/** As in `0350028R$6A`. */
const SCHOOL_PREFIX = /^(?:cn=)?(\w{6,8})\$/i;

/** A class or a group, as a cell gives it. */
export interface WrittenDivision {
  name: string;
  /** The school that its prefix names, if it has one. */
  uai?: string;
}

/** What is known of the whole list, and is needed to read each of its lines. */
export interface ListContext {
  options: ReadOptions;
  columns: Columns;
  author: Author;
  headings: string[] | null;
  /** How many cells a line is expected to have. */
  width: number;
  nameColumns: number[];
  statusColumns: number[];
  /** Only the school's own export has this column. */
  labomepLoginColumn?: number;
  hasClassHeadings: boolean;
  /** What most names in the list are like, so that a line which differs can be noticed. */
  mostNames: { haveCapitals: boolean; splitByCapitals: boolean; haveDigits: boolean; haveCivility: boolean };

  // These functions cache their results, because the same few values come on every line.
  classesIn: (cell: string) => WrittenDivision[];
  groupsIn: (cell: string) => WrittenDivision[];
  isPupilProfile: (text: string) => boolean;
  looksLikeClass: (text: string) => boolean;
  saysAdult: (text: string) => boolean;
  saysLeft: (text: string) => boolean;
}

export function listContext(
  table: Table,
  allColumns: Column[],
  { columns, author }: ResolvedColumns,
  options: ReadOptions,
): ListContext {
  const nameColumns = nameColumnsOf(allColumns, columns);
  const mostNamesMatch = (test: (name: string) => boolean) =>
    nameColumns.some((column) => column.mostMatch((cell) => test(nameInCell(cell))));
  const headingOf = (column?: Column) => simplifyHeading(column?.headingText ?? '');
  const statusColumns = unusedColumns(allColumns, columns).filter((column) => STATUS_HEADING.test(headingOf(column)));
  const labomepLogins = allColumns.find((column) => headingOf(column) === simplifyHeading(LABOMEP_LOGIN_HEADING));
  const isClassHeadingPlural = headingOf(columnAt(allColumns, columns.className)).endsWith('s');
  return {
    options,
    columns,
    author,
    headings: table.headings,
    width: expectedWidth(table, columns),
    nameColumns: nameColumns.map(({ index }) => index),
    statusColumns: statusColumns.map(({ index }) => index),
    labomepLoginColumn: labomepLogins?.index,
    hasClassHeadings: hasClassHeadings(table.rows),
    mostNames: {
      haveCapitals: mostNamesMatch((name) => /\p{Lu}/u.test(name)),
      splitByCapitals: mostNamesMatch((name) => splitByCapitals(name) !== null),
      haveDigits: mostNamesMatch((name) => /\d/.test(name)),
      haveCivility: mostNamesMatch(startsWithCivility),
    },
    classesIn: memoise((cell) => parseClasses(cell, isClassHeadingPlural)),
    groupsIn: memoise((cell) => parseDivisions(cell.split(GROUP_SEPARATOR))),
    isPupilProfile: memoise(isPupilProfile),
    looksLikeClass: memoise(looksLikeClass),
    saysAdult: memoise(saysAdult),
    saysLeft: memoise(saysLeft),
  };
}

/** The width of the header, or else of a typical row. It always includes the columns that are read. */
function expectedWidth({ headings, rows }: Table, columns: Columns): number {
  const widths = rows.map(({ cells }) => cells.length).sort((left, right) => left - right);
  const medianWidth = widths[Math.floor((widths.length - 1) / 2)] ?? 0;
  const usedWidths = Object.values(columns).map((index) => index + 1);
  return Math.max(headings?.length ?? medianWidth, ...usedWidths);
}

/** A class may have a comma in its name, so a cell is split only under `Classes` or if a directory wrote it. */
function parseClasses(cell: string, isHeadingPlural: boolean): WrittenDivision[] {
  const mayHoldSeveral = isHeadingPlural || cell.includes('$');
  return parseDivisions(mayHoldSeveral ? tidy(cell).split(CLASS_SEPARATOR) : [cell]);
}

function parseDivisions(texts: string[]): WrittenDivision[] {
  const filled = texts.map(tidy).filter(Boolean);
  return filled.map((text) => {
    const prefix = normaliseUai(SCHOOL_PREFIX.exec(text)?.[1] ?? '');
    return { name: bareClassName(text), uai: isUai(prefix) ? prefix : undefined };
  });
}
