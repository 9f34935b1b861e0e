import type { Column } from './column';
import type { ColumnGuess } from './column-choices';
import type { Table } from './table';

/** The column that holds the logins which the school already has is taken, or proposed if it is headed otherwise. */
export function preferKnownLogins(all: Column[], { rows }: Table, guess: ColumnGuess, logins: string[] = []): void {
  const { login, ...others } = guess.columns;
  const candidates = all.filter(
    (column) =>
      !Object.values(others).includes(column.index) && column.heading.about !== 'someoneElse' && !column.numbersRows,
  );
  if (!logins.length || candidates.every(({ index }) => index === login)) return;
  const known = new Set(logins);
  const count = (index = -1) => rows.filter(({ cells }) => known.has(cells[index]?.toLowerCase() ?? '')).length;
  const [best, next] = candidates
    .map((column) => ({ column, count: count(column.index) }))
    .sort((left, right) => right.count - left.count);
  // A column that only repeats some logins, as `Login` may repeat `Id`, proves nothing.
  if (!best || best.column.index === login || best.count <= 2 * (next?.count ?? 0)) return;

  const { column } = best;
  const message = `La colonne ${String(column)} contient les identifiants ENT que l’établissement utilise déjà`;
  guess.doubts = guess.doubts.filter(({ fields }) => !fields.includes('login'));
  if (column.heading.field === 'login') {
    guess.columns.login = column.index;
    guess.warnings.push(`${message} : c’est elle qui a été retenue.`);
  } else guess.doubts.push({ fields: ['login'], message: `${message}.`, proposal: { login: column.index } });
}

/** With no RNE beside them, row numbers are a class list's: they would lock its pupils out, or merge them with others. */
export function queryRowNumbers(all: Column[], { columns, doubts }: ColumnGuess): void {
  const login = all[columns.login ?? -1];
  if (!login?.numbersRows || all[columns.uai ?? -1]?.kind) return;
  delete columns.login;
  const message = `Ce fichier a des numéros de ligne à la place des identifiants ENT, dans la colonne ${String(login)}. Demandez l’export des comptes élèves à l’administrateur de l’ENT. Si ce sont bien les identifiants, indiquez vous-même leur colonne.`;
  doubts.push({ fields: ['login'], code: 'WRONG_FILE', message, proposal: { login: login.index } });
}
