import type { CellKind } from './cell-kinds';
import { unusedColumns, type Column } from './column';
import type { Columns } from './column-choices';
import { NUMBERED_GROUP_RANK, type Field } from './headings';
import { isPupilProfile, isRelative, isRole } from './words';

// What a column's content shows, whether or not the file has a known layout.

/** A column that is mostly of these kinds does not hold what its heading says. */
const CONTRADICTING_KINDS: Partial<Record<Field, CellKind[]>> = {
  login: ['ine', 'uai', 'fullName'],
  lastName: ['class', 'uai', 'ine', 'mail', 'number', 'fullName'],
  firstName: ['class', 'uai', 'ine', 'mail', 'number', 'flag', 'fullName'],
  className: ['uai', 'ine', 'mail', 'fullName', 'role', 'masked'],
};

export function contradictsHeading(column: Column): boolean {
  const { field } = column.heading;
  if (field === 'profile') return !column.isEmpty && !holdsProfiles(column);
  const kinds = field && CONTRADICTING_KINDS[field];
  return kinds !== undefined && column.isMostly(...kinds);
}

export const holdsProfiles = (column: Column) => column.values.some((value) => isRole(value) || isRelative(value));

/** The columns of UAIs and of profiles that `columns` lacks, whatever their headings. */
export function findUaiAndProfile(allColumns: Column[], columns: Columns): Columns {
  const candidates = unusedColumns(allColumns, columns).filter(
    ({ heading }) => heading.about !== 'otherYear' && heading.about !== 'someoneElse',
  );
  const uai = candidates.find((column) => column.isMostly('uai'));
  const profile = candidates.find(
    (column) => column.isMostly('role', 'relative') && column.values.some(isPupilProfile),
  );
  const found: Columns = {};
  if (uai && columns.uai === undefined) found.uai = uai.index;
  if (profile && columns.profile === undefined) found.profile = profile.index;
  return found;
}

export const isNumberedGroup = ({ heading }: Column) => heading.rank === NUMBERED_GROUP_RANK;

/** The columns headed `Groupes`, `Groupe 1`, `Groupe 2`… Hidden ones count only if there is no other. */
export function findGroupColumns(allColumns: Column[]): Column[] {
  const headed = allColumns.filter((column) => column.heading.field === 'groups' && column.isAboutPupil);
  // Under `Groupe 1`, a teacher may tick its members or list them. Those cells are not names of groups.
  const withGroups = headed.filter((column) => !isNumberedGroup(column) || !column.isMostly('flag', 'fullName'));
  const visible = withGroups.filter(({ isHidden }) => !isHidden);
  return visible.length ? visible : withGroups;
}
