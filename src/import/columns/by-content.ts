import { bareName, splitByCapitals } from '../rows/full-name';
import { isAdultName } from '../rows/remarks';
import type { CellKind } from './cell-kinds';
import { spreadsheetDamage } from './cell-values';
import type { Column } from './column';
import { NAME_FIELDS, type ColumnGuess, type ImportKind } from './column-choices';
import { isKnownFirstName } from './first-names';
import { FIELD_LABELS, FIELDS } from './headings';
import { holdsBothNames, takeTwoNames, takeWholeNames } from './name-columns';

const NOT_NAMES: CellKind[] = ['class', 'uai', 'ine', 'date', 'number', 'masked', 'flag', 'civility', 'mail', 'role'];
/** What may stand beside the names and be left aside with no question. */
const HARMLESS: CellKind[] = ['uai', 'ine', 'date', 'number', 'masked', 'flag', 'civility', 'mail', 'role'];

const looksLikeLogins = (column: Column) =>
  column.share((value) => /^[^\s\p{Lu}]*[\d.@_][^\s\p{Lu}]*$/u.test(value)) > 0.5;
const namesAdults = (column: Column) => column.share(isAdultName) > 0.5;
const mayHoldOddNames = (column?: Column): column is Column =>
  !!column?.kind && !column.holds(...NOT_NAMES) && !namesAdults(column);
const mayHoldNames = (column?: Column): column is Column => mayHoldOddNames(column) && !looksLikeLogins(column);

/** Without a header: the specified order where the content bears it out, and whatever else the content shows plainly. */
export function guessByContent(all: Column[], kind: ImportKind): ColumnGuess {
  const guess: ColumnGuess = { columns: {}, doubts: [], warnings: [] };
  const filled = all.filter((column) => column.kind && !column.isHidden);
  const rest = kind === 'ent' ? takeLoginAndNames(all, filled, guess) : takeNames(filled, guess);
  if (!rest) {
    const expected = kind === 'ent' ? 'identifiant ENT, nom, prénom, classe' : 'nom, prénom, classe';
    const message = `Ce fichier n’a pas de ligne d’en-tête, et ses colonnes, à partir de la ${String(filled[0])}, ne semblent pas être celles attendues (${expected}).`;
    const proposal = kind === 'ent' ? { login: 0, lastName: 1, firstName: 2 } : { lastName: 0, firstName: 1 };
    return { columns: {}, doubts: [{ fields: NAME_FIELDS, message, proposal }], warnings: [] };
  }
  takeClass(rest, all, guess);
  const found = FIELDS.filter((field) => field in guess.columns).sort(
    (left, right) => (guess.columns[left] ?? 0) - (guess.columns[right] ?? 0),
  );
  if (kind === 'classic' || rest.length > 2)
    guess.warnings.push(
      `Sans ligne d’en-tête, les colonnes ont été lues dans cet ordre : ${found.map((field) => FIELD_LABELS[field]).join(', ')}.`,
    );
  return guess;
}

/** Returns the other columns, or null if the names are not to be found. */
function takeLoginAndNames(all: Column[], filled: Column[], guess: ColumnGuess): Column[] | null {
  // An empty first column is a margin, unless the RNE in fifth place shows that it is the logins that are missing.
  const start = all.findIndex((column, index) => filled.includes(column) || all[index + 4]?.holds('uai'));
  const [login, left, right] = all.slice(start);
  if (login?.holds('code', 'mail') && looksLikeLogins(login) && left && holdsBothNames(left) && !mayHoldNames(right)) {
    guess.columns.login = login.index;
    takeWholeNames(left, guess);
    return filled.filter(({ index }) => index > left.index);
  }
  const isSpecified = all[start + 4]?.holds('uai');
  if (!login || !mayHoldOddNames(left) || !mayHoldOddNames(right)) return null;
  // With the login, the class and the RNE each in its place, a name that looks like a login (`nom1`) is no rival.
  const isSettled =
    isSpecified &&
    all[start + 3]?.has('class') &&
    looksLikeLogins(login) &&
    !login.numbersRows &&
    ![left, right].some(holdsBothNames);
  if (
    (!isSettled && [left, right].some(looksLikeLogins)) ||
    login.holds('uai', 'ine', 'fullName', 'masked') ||
    left.holds('fullName') ||
    (!isSpecified && holdsBothNames(left))
  )
    return null;
  // Logins may look like names, but only the RNE in its place then shows that this is not a list without logins.
  const isSmall = (column: Column) => column.share((value) => /^\p{Ll}\P{Lu}*$/u.test(value)) > 0.5;
  const loginsLookLikeNames = login.holds('name') && !isSmall(login);
  if (
    loginsLookLikeNames &&
    (!isSpecified ||
      isSmall(left) ||
      isSmall(right) ||
      all[start + 3]?.share((value) => /^\p{Ll}+\.\p{Ll}/u.test(value)))
  )
    return null;
  if (login.holds('class') && !isSpecified && login.share((value) => /\D/.test(value)) > 0.5) return null;
  guess.columns.login = login.index;
  takeTwoNames(left, right, guess);
  return filled.filter(({ index }) => index > right.index);
}

function takeNames(filled: Column[], guess: ColumnGuess): Column[] | null {
  const start = filled.findIndex((column) => !column.holds('class', ...HARMLESS));
  const [left, right] = filled.slice(start);
  if (start < 0 || !mayHoldNames(left)) return null;
  const isWhole =
    !mayHoldNames(right) ||
    (left.holds('fullName') && left.share((name) => isKnownFirstName(splitByCapitals(bareName(name))?.[1] ?? '')) > 0);
  if (isWhole) takeWholeNames(left, guess);
  else if (right.holds('fullName') || (holdsBothNames(left) && holdsBothNames(right))) return null;
  else takeTwoNames(left, right, guess);
  const rest = filled.filter((column) => column !== left && (isWhole || column !== right));
  // A second list beside the first, or parents beside their children.
  const hasMoreNames = rest.some(
    (column) =>
      !namesAdults(column) &&
      (holdsBothNames(column) || (column.holds('name') && column.share(isKnownFirstName) > 0.4)),
  );
  return hasMoreNames ? null : rest;
}

function takeClass(rest: Column[], all: Column[], guess: ColumnGuess): void {
  const afterNames = Math.max(...NAME_FIELDS.map((field) => guess.columns[field] ?? -1)) + 1;
  const next = rest.find(({ index }) => index === afterNames);
  // In the specified place, before the RNE, anything is a class.
  if (next && all[afterNames + 1]?.holds('uai') && !next.holds('uai', 'flag', 'role'))
    return void (guess.columns.className = afterNames);
  const [first, second] = rest.filter(
    (column) => column.holds('class') || column.share((value) => !!spreadsheetDamage(value, false)) > 0.5,
  );
  const isUnexplained = (column: Column) =>
    (!column.holds(...HARMLESS) && !namesAdults(column)) || column.share((value) => /^[1-6]$/.test(value)) === 1;
  const unsure = second ?? (first ? undefined : next && isUnexplained(next) && next);
  if (unsure) {
    const message = first
      ? `Deux colonnes peuvent servir pour « Classe » : ${String(first)} et ${String(second)}.`
      : `La colonne ${String(unsure)} contient-elle les classes ?`;
    guess.doubts.push({ fields: ['className'], message, proposal: { className: unsure.index } });
  } else if (first) guess.columns.className = first.index;
}
