import { In, type EntityManager } from 'typeorm';
import { findInChunks } from '../../platform';
import { VisitRow } from '../../sessions';
import { entDetails, type Result, type Visit } from '../model';
import { readLoginKeys } from './login-keys';
import { Result as ResultRow } from './result.entity';

export async function resultsOf(manager: EntityManager, ids: string[]): Promise<Result[]> {
  const rows = await findInChunks(ids, (chunk) =>
    manager.find(ResultRow, { select: { id: true, pupilId: true, obtainedAt: true }, where: { pupilId: In(chunk) } }),
  );
  return rows.map(({ id, pupilId, obtainedAt }) => ({ id, account: pupilId, at: obtainedAt.getTime() }));
}

/** The visits of these accounts' own children, on whichever account they were made. */
export function visitRowsOf(manager: EntityManager, ids: string[]): Promise<VisitRow[]> {
  return findInChunks(ids, async (chunk) => [
    ...(await manager.findBy(VisitRow, { subject: In(chunk) })).filter(({ givenTo }) => !givenTo),
    ...(await manager.findBy(VisitRow, { givenTo: In(chunk) })),
  ]);
}

export async function asVisits(manager: EntityManager, rows: VisitRow[]): Promise<Visit[]> {
  if (!rows.length) return [];
  const keyOf = await readLoginKeys(manager);
  return rows
    .map((row) => {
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
    })
    .sort((left, right) => left.at - right.at);
}

export const visitsOf = async (manager: EntityManager, ids: string[]) =>
  asVisits(manager, await visitRowsOf(manager, ids));
