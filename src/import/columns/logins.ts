import type { Row } from '../formats/row';
import { columnAt, unusedColumns, type Column } from './column';
import type { ColumnGuess, Columns } from './column-choices';
import type { Table } from './table';

/**
 * Looks among `choosable` for the column that holds the logins which the school already has. It is taken if its heading is a login's,
 * and only proposed otherwise.
 */
export function preferKnownLogins(
  choosable: Column[],
  { rows }: Table,
  guess: ColumnGuess,
  knownLogins: string[] = [],
): void {
  const { login: guessedIndex, ...otherFields } = guess.columns;
  const candidates = unusedColumns(choosable, otherFields).filter(
    (column) => column.heading.about !== 'someoneElse' && !column.isRowNumbers,
  );
  if (!knownLogins.length || candidates.every(({ index }) => index === guessedIndex)) return;
  const column = columnWithMostKnownLogins(candidates, rows, new Set(knownLogins));
  if (!column || column.index === guessedIndex) return;

  const message = `La colonne ${column.label} contient les identifiants ENT que l’établissement utilise déjà`;
  guess.questions = guess.questions.filter(({ fields }) => !fields.includes('login'));
  if (column.heading.field === 'login') {
    guess.columns.login = column.index;
    guess.warnings.push(`${message} : c’est elle qui a été retenue.`);
  } else {
    guess.questions.push({ fields: ['login'], message: `${message}.`, proposal: { login: column.index } });
  }
}

/** It must have over twice as many as any other, because one column may repeat some of another's logins. */
function columnWithMostKnownLogins(candidates: Column[], rows: Row[], knownLogins: Set<string>): Column | undefined {
  const scores = candidates.map((column) => {
    const knownRows = rows.filter(({ cells }) => knownLogins.has(cells[column.index]?.toLowerCase() ?? ''));
    return { column, count: knownRows.length };
  });
  const [best, second] = scores.sort((left, right) => right.count - left.count);
  return best && best.count > 2 * (second?.count ?? 0) ? best.column : undefined;
}

/**
 * In a file with no RNE, logins that are 1, 2, 3… are most likely a teacher's numbering. Importing them would lock the
 * pupils out, or give them the accounts of another numbered class.
 */
export function areRowNumbersForLogins(allColumns: Column[], columns: Columns): boolean {
  const uai = columnAt(allColumns, columns.uai);
  return Boolean(columnAt(allColumns, columns.login)?.isRowNumbers) && (!uai || uai.isEmpty);
}

export function askIfLoginsAreRowNumbers(allColumns: Column[], { columns, questions }: ColumnGuess): void {
  const login = columnAt(allColumns, columns.login);
  if (!login || !areRowNumbersForLogins(allColumns, columns)) return;
  delete columns.login;
  const message = `Ce fichier a des numéros de ligne à la place des identifiants ENT, dans la colonne ${login.label}. Demandez l’export des comptes élèves à l’administrateur de l’ENT. Si ce sont bien les identifiants, indiquez vous-même leur colonne.`;
  questions.push({ fields: ['login'], code: 'WRONG_FILE', message, proposal: { login: login.index } });
}
