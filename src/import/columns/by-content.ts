import { looksLikeLogin, type CellKind } from './cell-kinds';
import type { Column } from './column';
import type { ColumnGuess, ImportKind } from './column-choices';
import { spreadsheetDamage } from './damage';
import { hasFirstName } from './first-names';
import { FIELD_LABELS, NAME_FIELDS, type Field } from './headings';
import { SPECIFIED } from './layouts';
import { holdsBothNames, takeTwoNames, takeWholeNames } from './name-order';
import { hasCivility } from './words';

/** What is neither a name nor a class, and may be left aside with no question. */
const HARMLESS: CellKind[] = ['uai', 'ine', 'date', 'number', 'masked', 'flag', 'mail'];

const isHarmless = (column: Column) => column.holds(...HARMLESS, 'role') || column.most(hasCivility);
const mayHoldNames = (column?: Column): column is Column =>
  !!column?.kind && !column.holds('class') && !isHarmless(column) && !column.most(looksLikeLogin);
const isSmall = (column: Column) => column.most((value) => /^\p{Ll}\P{Lu}*$/u.test(value));

/** Without a header: the specified order where the content bears it out, else whatever the content shows plainly. */
export function guessByContent(all: Column[], kind: ImportKind): ColumnGuess {
  const guess: ColumnGuess = { columns: {}, doubts: [], warnings: [] };
  if (kind === 'ent' && takeSpecified(all, guess)) return guess;
  const filled = all.filter((column) => column.kind && !column.isHidden);
  const rest = kind === 'ent' ? takeLoginAndNames(filled, guess) : takeNames(filled, guess);
  if (!rest) {
    const expected = kind === 'ent' ? 'identifiant ENT, nom, prénom, classe' : 'nom, prénom, classe';
    const message = `Ce fichier n’a pas de ligne d’en-tête, et ses colonnes, à partir de la ${String(filled[0])}, ne semblent pas être celles attendues (${expected}).`;
    const proposal = kind === 'ent' ? { login: 0, lastName: 1, firstName: 2 } : { lastName: 0, firstName: 1 };
    return { columns: {}, doubts: [{ fields: NAME_FIELDS, message, proposal }], warnings: [] };
  }
  takeClass(rest, all, guess);
  const labels = Object.entries(guess.columns)
    .sort(([, left], [, right]) => left - right)
    .map(([field]) => FIELD_LABELS[field as Field]);
  if (kind === 'classic' || rest.length > 2)
    guess.warnings.push(`Sans ligne d’en-tête, les colonnes ont été lues dans cet ordre : ${labels.join(', ')}.`);
  return guess;
}

/** The RNE in fifth place shows the specified file, unless the logins or the names are plainly elsewhere. */
function takeSpecified(all: Column[], guess: ColumnGuess): boolean {
  const start = all.findIndex((column) => column.holds('uai')) - SPECIFIED.indexOf('uai');
  const [login, lastName, firstName, className] = start < 0 ? [] : all.slice(start);
  if (!login || !lastName || !firstName || !className) return false;
  const names = [lastName, firstName];
  const isLoginElsewhere =
    login.most(looksLikeLogin) && !login.numbersRows
      ? false
      : names.some((column) => column.most(looksLikeLogin)) ||
        (login.holds('name') &&
          !isSmall(login) &&
          (names.some(isSmall) || className.most((value) => /^\p{Ll}+\.\p{Ll}/u.test(value))));
  if (isLoginElsewhere || login.holds('ine', 'fullName', 'masked')) return false;
  // `Monsieur` and `Garçon` are surnames, `M.` and `F` are not.
  const holdsNoNames = (column: Column) =>
    column.holds('flag')
      ? column.most((value) => value.length < 5)
      : !column.kind || column.holds(...HARMLESS, 'class', 'fullName');
  if (names.some(holdsNoNames)) return false;
  Object.assign(
    guess.columns,
    { login: login.index },
    !className.holds('flag', 'role') && { className: className.index },
  );
  takeTwoNames(lastName, firstName, guess, true);
  return true;
}

/** Returns the other columns, or null if the names are not to be found. */
function takeLoginAndNames([login, ...others]: Column[], guess: ColumnGuess): Column[] | null {
  const mayBeLogins = login && (login.holds('code', 'mail', 'number') || login.most(looksLikeLogin) || isSmall(login));
  if (!mayBeLogins || login.holds('masked') || !mayHoldNames(others[0])) return null;
  guess.columns.login = login.index;
  const hasWholeNames = !login.holds('name') && others[0].most((value) => value.includes(' '));
  if (!mayHoldNames(others[1]) && !hasWholeNames) return null;
  return takeNames(others, guess);
}

function takeNames(filled: Column[], guess: ColumnGuess): Column[] | null {
  const [left, right] = filled.slice(filled.findIndex((column) => !column.holds('class') && !isHarmless(column)));
  if (!mayHoldNames(left)) return null;
  const isWhole = !mayHoldNames(right) || left.holds('fullName');
  if (isWhole) takeWholeNames(left, guess);
  else if (holdsBothNames(left) || right.holds('fullName')) return null;
  else takeTwoNames(left, right, guess);
  const rest = filled.filter((column) => column !== left && (isWhole || column !== right));
  // A second list beside the first, or parents beside their children.
  return rest.some((column) => mayHoldNames(column) && (column.holds('fullName') || column.share(hasFirstName) > 0.4))
    ? null
    : rest;
}

function takeClass(rest: Column[], all: Column[], guess: ColumnGuess): void {
  const afterNames = Math.max(...NAME_FIELDS.map((field) => guess.columns[field] ?? -1)) + 1;
  const next = rest.find(({ index }) => index === afterNames);
  // Between the names and the RNE, anything is a class.
  if (next && all[afterNames + 1]?.holds('uai') && !next.holds('uai', 'flag', 'role'))
    return void (guess.columns.className = afterNames);
  const [first, second] = rest.filter(
    (column) => column.holds('class') || column.most((value) => !!spreadsheetDamage(value, false)),
  );
  const mayBeClasses = next && (!isHarmless(next) || next.share((value) => /^[1-6]$/.test(value)) === 1);
  const unsure = first ? second : mayBeClasses && next;
  if (!unsure) return void Object.assign(guess.columns, first && { className: first.index });
  const message = first
    ? `Deux colonnes peuvent servir pour « Classe » : ${String(first)} et ${String(unsure)}.`
    : `La colonne ${String(unsure)} contient-elle les classes ?`;
  guess.doubts.push({ fields: ['className'], message, proposal: { className: unsure.index } });
}
