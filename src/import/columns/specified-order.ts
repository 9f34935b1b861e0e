import { IGNORABLE_KINDS, looksLikeDottedLogin, looksLikeLogin } from './cell-kinds';
import type { Column } from './column';
import type { SingleField } from './headings';
import { isInLowerCase } from './names';

/** The columns of the file that Sésamath's specification describes. They are in this order when it has no header. */
export const SPECIFIED_FIELDS: SingleField[] = ['login', 'lastName', 'firstName', 'className', 'uai'];

export const isMostlyLowerCase = (column: Column) => column.mostMatch(isInLowerCase);

/**
 * A column of UAIs with four columns before it shows the specified order, unless the logins or the names are clearly
 * elsewhere.
 */
export function findSpecifiedOrder(allColumns: Column[]) {
  const uaiIndex = allColumns.findIndex((column) => column.isMostly('uai'));
  const start = uaiIndex - SPECIFIED_FIELDS.indexOf('uai');
  if (start < 0) return undefined;
  const [login, lastName, firstName, className, uai] = allColumns.slice(start);
  if (!login || !lastName || !firstName || !className || !uai) return undefined;
  const names = [lastName, firstName];
  if (areLoginsElsewhere(login, names, className) || login.isMostly('ine', 'fullName', 'masked')) return undefined;
  return names.some(cannotHoldNames) ? undefined : { login, lastName, firstName, className, uai };
}

/** The parameters are the columns that would hold these fields in the specified order. */
function areLoginsElsewhere(login: Column, names: Column[], className: Column): boolean {
  if (login.mostMatch(looksLikeLogin) && !login.isRowNumbers) return false;
  if (names.some((column) => column.mostMatch(looksLikeLogin))) return true;
  // A login can look like a name. It is then in lower case, as in `lroy` or `lea.roy`.
  const startsWithNames = login.isMostly('name') && !isMostlyLowerCase(login);
  if (!startsWithNames) return false;
  return names.some(isMostlyLowerCase) || className.mostMatch(looksLikeDottedLogin);
}

function cannotHoldNames(column: Column): boolean {
  // Long flags such as `Monsieur` and `Garçon` are also last names. Short ones such as `M.` and `F` are not.
  if (column.isMostly('flag')) return column.mostMatch((value) => value.length < 5);
  return column.isEmpty || column.isMostly(...IGNORABLE_KINDS, 'class', 'fullName');
}
