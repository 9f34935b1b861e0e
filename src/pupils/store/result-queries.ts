import { In, type EntityManager } from 'typeorm';
import { findInChunks, placeholders } from '../../platform';
import { VisitRow } from '../../sessions';
import { entDetails, type Result, type Visit } from '../model';
import { readLoginKeys, type KeyOf } from './login-keys';
import { Result as ResultRow } from './result.entity';

// Reads results, and the visits that tell which child earned them.

export async function resultsOfAccounts(manager: EntityManager, ids: string[]): Promise<Result[]> {
  const rows = await findInChunks(ids, (chunk) =>
    manager.find(ResultRow, { select: { id: true, pupilId: true, obtainedAt: true }, where: { pupilId: In(chunk) } }),
  );
  return rows.map(({ id, pupilId, obtainedAt }) => ({ id, account: pupilId, at: obtainedAt.getTime() }));
}

/** How many results each of these accounts has, if it has any. */
export async function countResultsByAccount(manager: EntityManager, ids: string[]): Promise<Map<string, number>> {
  const rows = await findInChunks(ids, (chunk) =>
    manager.query<{ id: string; results: number }[]>(
      `SELECT eleve_id AS id, COUNT(*) AS results FROM resultat WHERE eleve_id IN (${placeholders(chunk)}) GROUP BY eleve_id`,
      chunk,
    ),
  );
  return new Map(rows.map(({ id, results }) => [id, results]));
}

/** The visits that belong to these accounts: those that opened them and stayed, and those given to them since. */
export function visitRowsOfAccounts(manager: EntityManager, ids: string[]): Promise<VisitRow[]> {
  return findInChunks(ids, async (chunk) => {
    const openedThem = await manager.findBy(VisitRow, { subject: In(chunk) });
    const givenToThem = await manager.findBy(VisitRow, { givenTo: In(chunk) });
    return [...openedThem.filter(({ givenTo }) => !givenTo), ...givenToThem];
  });
}

function visitFromRow(row: VisitRow, keyOf: KeyOf): Visit {
  const { id, at, subject, givenTo, origin, login, uai } = row;
  return {
    id,
    at,
    uai,
    opened: subject,
    account: givenTo ?? subject,
    origin,
    login,
    loginKey: keyOf(row),
    ...entDetails(row),
  };
}

/** The visits as the model has them, oldest first. */
export async function visitsFromRows(manager: EntityManager, rows: VisitRow[]): Promise<Visit[]> {
  if (!rows.length) return [];
  const keyOf = await readLoginKeys(manager);
  const visits = rows.map((row) => visitFromRow(row, keyOf));
  return visits.sort((left, right) => left.at - right.at);
}

export async function visitsOfAccounts(manager: EntityManager, ids: string[]): Promise<Visit[]> {
  return visitsFromRows(manager, await visitRowsOfAccounts(manager, ids));
}
