import { fold } from '../../basics';
import { contradictsHeading, findGroupColumns, findUaiAndProfile } from './column-content';
import { columnAt, type Column } from './column';
import type { Columns, ImportKind } from './column-choices';
import { isNameField, SINGLE_FIELDS, VAGUE_CLASS_RANK, VAGUE_PROFILE_RANK, type Field } from './headings';
import { LAYOUTS, SPECIFIED_FILE, type Layout } from './layouts';
import { areRowNumbersForLogins } from './logins';
import { areNamesPlainlyReversed } from './name-order';
import { findSpecifiedOrder, SPECIFIED_FIELDS } from './specified-order';

export interface KnownLayout {
  layout: Layout;
  columns: Columns;
}

/** From these ranks on, a heading means its field only if the content agrees, which no layout relies on. */
const VAGUE_RANKS: Partial<Record<Field, number>> = { className: VAGUE_CLASS_RANK, profile: VAGUE_PROFILE_RANK };

/**
 * Finds the file's layout, and the columns that its declaration gives. The content can only show that a file is not of
 * a layout. It never changes what a column holds.
 */
export function findLayout(allColumns: Column[], hasHeader: boolean, kind: ImportKind): KnownLayout | undefined {
  const known = hasHeader ? layoutByHeadings(allColumns) : layoutByOrder(allColumns, kind);
  if (!known) return undefined;
  // These keep the wrong people out of the school, so a file that has one more is left to the reader that uses it.
  const hasUndeclaredSafeguard = Object.keys(findUaiAndProfile(allColumns, known.columns)).length > 0;
  const isBelied = known.layout.mayBeTyped && isBeliedByContent(allColumns, known.columns, hasHeader);
  return hasUndeclaredSafeguard || isBelied ? undefined : known;
}

function layoutByOrder(allColumns: Column[], kind: ImportKind): KnownLayout | undefined {
  const order = kind === 'ent' ? findSpecifiedOrder(allColumns) : undefined;
  if (!order || order.className.isMostly('flag', 'role')) return undefined;
  const columns = Object.fromEntries(SPECIFIED_FIELDS.map((field, rank) => [field, order.login.index + rank]));
  return { layout: SPECIFIED_FILE, columns };
}

function layoutByHeadings(allColumns: Column[]): KnownLayout | undefined {
  const layout = LAYOUTS.find((one) => hasHeadingsOf(one, allColumns) && hasFieldsOf(one, allColumns));
  return layout && { layout, columns: declaredColumns(layout, allColumns) };
}

const columnsHeaded = (heading: string, allColumns: Column[]) =>
  allColumns.filter(({ headingText }) => fold(headingText) === fold(heading));

const columnsNaming = (field: Field, allColumns: Column[]) =>
  allColumns.filter((column) => column.heading.field === field && column.isAboutPupil);

/** The column that has a usual heading of this field. There is none if two have equally good ones. */
function usualColumnOf(field: Field, allColumns: Column[]): Column | undefined {
  const sure = columnsNaming(field, allColumns).filter(
    ({ heading }) => heading.rank < (VAGUE_RANKS[field] ?? Infinity),
  );
  const [best, second] = sure.sort((left, right) => left.heading.rank - right.heading.rank);
  return best?.heading.rank === second?.heading.rank ? undefined : best;
}

function hasHeadingsOf({ requiredHeadings, onlyOtherHeadings }: Layout, allColumns: Column[]): boolean {
  // A heading that comes twice does not count, because one of the two may be a parent's.
  if (!requiredHeadings.every((heading) => columnsHeaded(heading, allColumns).length === 1)) return false;
  if (!onlyOtherHeadings) return true;
  const allowed = ['', ...requiredHeadings, ...onlyOtherHeadings].map(fold);
  return allColumns.every(({ headingText }) => allowed.includes(fold(headingText)));
}

/** No other column may compete with a required field's. */
function hasFieldsOf({ requiredFields }: Layout, allColumns: Column[]): boolean {
  if (!requiredFields) return true;
  const hasOnce = (field: Field) => columnsNaming(field, allColumns).length === 1 && !!usualColumnOf(field, allColumns);
  const hasFullNames = [...columnsNaming('fullName', allColumns), ...columnsNaming('firstNameFirst', allColumns)]
    .length;
  return requiredFields.every(hasOnce) && !hasFullNames;
}

function declaredColumns({ headings, requiredFields }: Layout, allColumns: Column[]): Columns {
  const columns: Columns = {};
  for (const field of SINGLE_FIELDS) {
    const heading = headings[field];
    const [declared] = heading ? columnsHeaded(heading, allColumns) : [];
    const mayBeAdded = !isNameField(field) || requiredFields?.includes(field);
    const column = declared ?? (mayBeAdded ? usualColumnOf(field, allColumns) : undefined);
    if (column) columns[field] = column.index;
  }
  const groups = findGroupColumns(allColumns).map(({ index }) => index);
  if (groups.length) columns.groups = groups;
  return columns;
}

function isBeliedByContent(allColumns: Column[], columns: Columns, hasHeader: boolean): boolean {
  const lastName = columnAt(allColumns, columns.lastName);
  const firstName = columnAt(allColumns, columns.firstName);
  if (lastName && firstName && areNamesPlainlyReversed(lastName, firstName)) return true;
  if (areRowNumbersForLogins(allColumns, columns)) return true;
  const declared = SINGLE_FIELDS.map((field) => columnAt(allColumns, columns[field]));
  return hasHeader && declared.some((column) => column && contradictsHeading(column));
}
