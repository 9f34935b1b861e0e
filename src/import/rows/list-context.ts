import { bareClassName, isUai, normaliseUai, memoise, tidy } from '../../basics';
import { looksLikeClass } from '../columns/cell-kinds';
import { columnAt, nameColumnsOf, unusedColumns, type Column } from '../columns/column';
import { indexesIn, type Columns } from '../columns/column-choices';
import { simplifyHeading } from '../columns/headings';
import { LABOMEP_LOGIN_HEADING, type Layout } from '../columns/layouts';
import { nameInCell } from '../columns/name-cell';
import type { ResolvedColumns } from '../columns/resolve-columns';
import { hidesOneClass, isDamagedFormOf } from '../columns/spreadsheet-damage';
import { splitByCapitals } from '../columns/split-name';
import type { Table } from '../columns/table';
import { isPupilProfile, saysAdult, saysLeft, startsWithCivility } from '../columns/words';
import { cellAt } from '../formats/row';
import { correctionOf } from './corrections';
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
  /** Absent for a teacher's own list. */
  layout?: Layout;
  headings: string[] | null;
  /** How many cells a line is expected to have. */
  width: number;
  nameColumns: number[];
  statusColumns: number[];
  /** Only the school's own export has this column. */
  labomepLoginColumn?: number;
  /** What a person has said that each damaged class was, by the damaged text. */
  mendedClasses: Map<string, string>;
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
  { columns, layout }: ResolvedColumns,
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
    layout,
    headings: table.headings,
    width: expectedWidth(table, columns),
    nameColumns: nameColumns.map(({ index }) => index),
    statusColumns: statusColumns.map(({ index }) => index),
    labomepLoginColumn: labomepLogins?.index,
    mendedClasses: findMendedClasses(table, columns, options),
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

/** A spreadsheet damages a class in the same way on every line, so a correction of one line holds for the others. */
function findMendedClasses({ rows }: Table, columns: Columns, options: ReadOptions): Map<string, string> {
  const mended = new Map<string, string>();
  for (const row of rows) {
    const corrected = correctionOf(row.line, options)?.className;
    if (!corrected) continue;
    const written = tidy(cellAt(row, columns.className));
    const isDamage = hidesOneClass(written) || isDamagedFormOf(corrected, written);
    if (isDamage && !mended.has(written)) mended.set(written, corrected);
  }
  return mended;
}

/** The width of the header, or else of a typical row. It always includes the columns that are read. */
function expectedWidth({ headings, rows }: Table, columns: Columns): number {
  const widths = rows.map(({ cells }) => cells.length).sort((left, right) => left - right);
  const medianWidth = widths[Math.floor((widths.length - 1) / 2)] ?? 0;
  const usedWidths = indexesIn(columns).map((index) => index + 1);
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
