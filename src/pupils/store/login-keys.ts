import type { EntityManager } from 'typeorm';
import { idsOf, loginKey } from '../../basics';
import { Origin } from '../../establishments';
import type { Enrolment } from '../model';

/** A login as the journal or a visit has kept it. */
export type StoredLogin = Pick<Enrolment, 'origin' | 'login'>;

export type KeyOf = (login: StoredLogin) => string;

/**
 * Returns a function that gives the key that a login has today. A key depends on whether its origin tells capitals
 * apart, and the operator may have changed that since the login was stored.
 */
export async function readLoginKeys(manager: EntityManager): Promise<KeyOf> {
  const origins = await manager.findBy(Origin, { caseSensitive: true });
  const caseSensitiveIds = new Set<string | null>(idsOf(origins));
  return ({ origin, login }) => loginKey({ id: origin ?? '', caseSensitive: caseSensitiveIds.has(origin) }, login);
}
