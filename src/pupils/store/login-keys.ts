import type { EntityManager } from 'typeorm';
import { loginKey } from '../../basics';
import { Origin } from '../../establishments';
import type { Enrolment } from '../model';

export type KeyOf = (login: Pick<Enrolment, 'origin' | 'login'>) => string;

/** Returns what gives the key of a login that was written down some time ago. */
export async function readLoginKeys(manager: EntityManager): Promise<KeyOf> {
  const caseSensitive = new Set<string | null>(
    (await manager.findBy(Origin, { caseSensitive: true })).map(({ id }) => id),
  );
  return ({ origin, login }) => loginKey({ id: origin ?? '', caseSensitive: caseSensitive.has(origin) }, login);
}
