import { looksLikeDottedLogin, looksLikeLogin, type CellKind } from './cell-kinds';
import type { Column } from './column';
import type { ColumnGuess, ColumnQuestion, Columns, ImportKind } from './column-choices';
import { hasFirstName } from './first-names';
import { FIELD_LABELS, NAME_FIELDS, type Field } from './headings';
import { SPECIFIED_FIELDS } from './layouts';
import { assignFullNameColumn, assignNameColumns, holdsFullNames } from './name-order';
import { isInLowerCase } from './names';
import { spreadsheetDamage } from './spreadsheet-damage';
import { startsWithCivility } from './words';

/** These are neither names nor classes, so such a column can be ignored without asking. */
const IGNORABLE_KINDS: CellKind[] = ['uai', 'ine', 'date', 'number', 'masked', 'flag', 'mail'];
/** A column holds people's names if more than this share of its cells have a common first name. */
const FIRST_NAMES_SHARE = 0.4;

const isIgnorable = (column: Column) =>
  column.isMostly(...IGNORABLE_KINDS, 'role') || column.mostMatch(startsWithCivility);
const isMostlyLowerCase = (column: Column) => column.mostMatch(isInLowerCase);

function mayHoldNames(column?: Column): column is Column {
  if (!column || column.isEmpty) return false;
  return !column.isMostly('class') && !isIgnorable(column) && !column.mostMatch(looksLikeLogin);
}

/** Guesses the columns of a file that has no header. The specified order is tried first. */
export function guessByContent(allColumns: Column[], kind: ImportKind): ColumnGuess {
  const guess: ColumnGuess = { columns: {}, questions: [], warnings: [] };
  if (kind === 'ent' && assignSpecifiedOrder(allColumns, guess)) return guess;

  const filled = allColumns.filter((column) => !column.isEmpty && !column.isHidden);
  const remaining = kind === 'ent' ? assignLoginAndNames(filled, guess) : assignNames(filled, guess);
  if (!remaining) return { columns: {}, questions: [unexpectedColumns(filled, kind)], warnings: [] };
  assignClass(remaining, allColumns, guess);
  // An ENT file that has only the class and the RNE after its names is too ordinary for a warning.
  if (kind === 'classic' || remaining.length > 2) guess.warnings.push(assumedOrderWarning(guess.columns));
  return guess;
}

function unexpectedColumns([first]: Column[], kind: ImportKind): ColumnQuestion {
  const expected = kind === 'ent' ? 'identifiant ENT, nom, prénom, classe' : 'nom, prénom, classe';
  const message = `Ce fichier n’a pas de ligne d’en-tête, et ses colonnes, à partir de la ${String(first?.label)}, ne semblent pas être celles attendues (${expected}).`;
  const proposal = kind === 'ent' ? { login: 0, lastName: 1, firstName: 2 } : { lastName: 0, firstName: 1 };
  return { fields: NAME_FIELDS, message, proposal };
}

function assumedOrderWarning(columns: Columns): string {
  const leftToRight = Object.entries(columns).sort(([, left], [, right]) => left - right);
  const labels = leftToRight.map(([field]) => FIELD_LABELS[field as Field]);
  return `Sans ligne d’en-tête, les colonnes ont été lues dans cet ordre : ${labels.join(', ')}.`;
}

/**
 * A column of UAIs with four columns before it shows the specified file, unless the logins or the names are clearly
 * elsewhere. Returns whether this is that file.
 */
function assignSpecifiedOrder(allColumns: Column[], guess: ColumnGuess): boolean {
  const uaiIndex = allColumns.findIndex((column) => column.isMostly('uai'));
  const start = uaiIndex - SPECIFIED_FIELDS.indexOf('uai');
  if (start < 0) return false;
  const [login, lastName, firstName, className] = allColumns.slice(start);
  if (!login || !lastName || !firstName || !className) return false;
  const names = [lastName, firstName];
  if (areLoginsElsewhere(login, names, className) || login.isMostly('ine', 'fullName', 'masked')) return false;
  if (names.some(cannotHoldNames)) return false;

  guess.columns.login = login.index;
  if (!className.isMostly('flag', 'role')) guess.columns.className = className.index;
  assignNameColumns(lastName, firstName, guess, { isOrderStated: true });
  return true;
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

function mayHoldLogins(column: Column): boolean {
  if (column.isMostly('masked')) return false;
  return column.isMostly('code', 'mail', 'number') || column.mostMatch(looksLikeLogin) || isMostlyLowerCase(column);
}

/** Returns the remaining columns, or null if the first ones are not logins and then names. */
function assignLoginAndNames([login, ...others]: Column[], guess: ColumnGuess): Column[] | null {
  const [second, third] = others;
  if (!login || !mayHoldLogins(login) || !mayHoldNames(second)) return null;
  guess.columns.login = login.index;
  const secondHasFullNames = !login.isMostly('name') && second.mostMatch((value) => value.includes(' '));
  if (!mayHoldNames(third) && !secondHasFullNames) return null;
  return assignNames(others, guess);
}

/** Returns the remaining columns, or null if it is not clear which hold the pupils' names. */
function assignNames(filled: Column[], guess: ColumnGuess): Column[] | null {
  const start = filled.findIndex((column) => !column.isMostly('class') && !isIgnorable(column));
  const [left, right] = filled.slice(start);
  if (!mayHoldNames(left)) return null;

  let remaining = filled.filter((column) => column !== left);
  if (!mayHoldNames(right) || left.isMostly('fullName')) {
    assignFullNameColumn(left, guess);
  } else {
    if (holdsFullNames(left) || right.isMostly('fullName')) return null;
    assignNameColumns(left, right, guess, { isOrderStated: false });
    remaining = remaining.filter((column) => column !== right);
  }
  // More names may be a second list beside the first, or parents beside their children.
  return remaining.some(clearlyHoldsNames) ? null : remaining;
}

function clearlyHoldsNames(column: Column): boolean {
  if (!mayHoldNames(column)) return false;
  return column.isMostly('fullName') || column.shareMatching(hasFirstName) > FIRST_NAMES_SHARE;
}

/** Damaged cells count, because a spreadsheet turns the class `3E1` into a number. */
const looksLikeClasses = (column: Column) =>
  column.isMostly('class') || column.mostMatch((value) => spreadsheetDamage(value) !== null);
const holdsOnlyLevels = (column: Column) => column.shareMatching((value) => /^[1-6]$/.test(value)) === 1;

function assignClass(remaining: Column[], allColumns: Column[], guess: ColumnGuess): void {
  const endOfNames = Math.max(...NAME_FIELDS.map((field) => guess.columns[field] ?? -1));
  const afterNames = remaining.find(({ index }) => index === endOfNames + 1);
  // Almost anything between the names and the RNE is a class.
  const isBeforeUai = allColumns[endOfNames + 2]?.isMostly('uai');
  if (afterNames && isBeforeUai && !afterNames.isMostly('uai', 'flag', 'role')) {
    guess.columns.className = afterNames.index;
    return;
  }

  const ask = (message: string, proposed: Column) =>
    guess.questions.push({ fields: ['className'], message, proposal: { className: proposed.index } });
  const [first, second] = remaining.filter(looksLikeClasses);
  if (first && second) {
    ask(`Deux colonnes peuvent servir pour « Classe » : ${first.label} et ${second.label}.`, second);
  } else if (first) {
    guess.columns.className = first.index;
  } else if (afterNames && (!isIgnorable(afterNames) || holdsOnlyLevels(afterNames))) {
    ask(`La colonne ${afterNames.label} contient-elle les classes ?`, afterNames);
  }
}
