import { IGNORABLE_KINDS, looksLikeLogin } from './cell-kinds';
import type { Column } from './column';
import { fieldsByIndex, type ColumnGuess, type ColumnQuestion, type Columns, type ImportKind } from './column-choices';
import { hasFirstName } from './first-names';
import { FIELD_LABELS, NAME_FIELDS } from './headings';
import { assignFullNameColumn, assignNameColumns, holdsFullNames } from './name-order';
import { findSpecifiedOrder, isMostlyLowerCase } from './specified-order';
import { spreadsheetDamage } from './spreadsheet-damage';
import { startsWithCivility } from './words';

/** A column holds people's names if more than this share of its cells have a common first name. */
const FIRST_NAMES_SHARE = 0.4;

const isIgnorable = (column: Column) =>
  column.isMostly(...IGNORABLE_KINDS, 'role') || column.mostMatch(startsWithCivility);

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
  const isWorthSaying = kind === 'classic' || remaining.length > 2;
  if (isWorthSaying && Object.keys(guess.columns).length) guess.warnings.push(assumedOrderWarning(guess.columns));
  return guess;
}

function unexpectedColumns([first]: Column[], kind: ImportKind): ColumnQuestion {
  const expected = kind === 'ent' ? 'identifiant ENT, nom, prénom, classe' : 'nom, prénom, classe';
  const start = first ? `, à partir de la ${first.label},` : '';
  const message = `Ce fichier n’a pas de ligne d’en-tête, et ses colonnes${start} ne semblent pas être celles attendues (${expected}).`;
  const proposal = kind === 'ent' ? { login: 0, lastName: 1, firstName: 2 } : { lastName: 0, firstName: 1 };
  return { fields: NAME_FIELDS, message, proposal };
}

function assumedOrderWarning(columns: Columns): string {
  const leftToRight = fieldsByIndex(columns).sort(([left], [right]) => left - right);
  const labels = leftToRight.map(([, field]) => FIELD_LABELS[field]);
  return `Sans ligne d’en-tête, les colonnes ont été lues dans cet ordre : ${labels.join(', ')}.`;
}

/** For a file that is nearly the specified one. Returns whether it is. */
function assignSpecifiedOrder(allColumns: Column[], guess: ColumnGuess): boolean {
  const order = findSpecifiedOrder(allColumns);
  if (!order) return false;
  guess.columns.login = order.login.index;
  if (!order.className.isMostly('flag', 'role')) guess.columns.className = order.className.index;
  assignNameColumns(order.lastName, order.firstName, guess, { isOrderStated: true });
  return true;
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
