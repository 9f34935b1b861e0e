import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { groupBy, idsOf, isConfirmed, isPresent, loginKey, Refusal, VOID_KEY, type KeyedOrigin } from '../../basics';
import { inChunks, insertRows, placeholders } from '../../platform';
import { SessionsService } from '../../sessions';
import { ACCOUNT_REFUSALS } from '../refusals';
import { Enrolment } from './enrolment.entity';
import { InactiveEnrolment } from './inactive-enrolment.entity';
import { enrolmentsOfAccounts, holdAccounts, ownersOfKeys } from './pupil-accounts';
import { Pupil } from './pupil.entity';

/** Moves ENT logins between accounts. A key opens one account at most. */
@Injectable()
export class PupilLoginsService {
  constructor(private readonly sessions: SessionsService) {}

  /**
   * The keys that a school may not take from their accounts, with those accounts: it has never had the pupil
   * confirmed, or another school has them now under that login.
   */
  async outOfReach(manager: EntityManager, uai: string, keys: string[]): Promise<Map<string, string>> {
    const owners = await ownersOfKeys(manager, keys);
    const enrolments = groupBy(
      (await enrolmentsOfAccounts(manager, [...owners.values()])).filter(isConfirmed),
      ({ id }) => id,
    );
    const isOutOfReach = ([key, id]: [string, string]) => {
      const schools = enrolments.get(id) ?? [];
      const usedElsewhere = schools.some((other) => other.uai !== uai && other.loginKey === key && isPresent(other));
      return usedElsewhere || !schools.some((own) => own.uai === uai);
    };
    return new Map([...owners].filter(isOutOfReach));
  }

  /** These logins stop opening their accounts, in every school. */
  async withdraw(tx: EntityManager, keys: string[]): Promise<void> {
    const owners = await ownersOfKeys(tx, keys);
    const ids = [...owners.values()];
    await holdAccounts(tx, ids);
    await pinLogins(tx, ids);
    for (const [key, id] of owners) {
      await tx.update(Pupil, { key }, { key: VOID_KEY + id, login: '' });
      await tx.update(Enrolment, { key }, { key: VOID_KEY });
      await tx.update(InactiveEnrolment, { key, confirmed: true }, { key: VOID_KEY });
    }
    await this.sessions.endAllOf(tx, ids);
  }

  /** Gives a locked school's confirmed pupils new logins there. Other schools keep the logins that they know. */
  async replace(
    tx: EntityManager,
    uai: string,
    origin: KeyedOrigin,
    pupils: { id: string; login: string }[],
  ): Promise<void> {
    const accounts = pupils.map(({ id, login }) => ({
      id,
      kind: 'ent' as const,
      origin: origin.id,
      login,
      key: loginKey(origin, login),
    }));
    const [ids, keys] = [idsOf(accounts), accounts.map(({ key }) => key)];
    await holdAccounts(tx, ids);
    const [owners, outOfReach] = [await ownersOfKeys(tx, keys), await this.outOfReach(tx, uai, keys)];
    const contested = accounts.filter(({ id, key }) => (owners.get(key) ?? id) !== id).map(({ key }) => key);
    if (contested.some((key) => outOfReach.has(key))) throw new Refusal(ACCOUNT_REFUSALS.LOGIN_TAKEN);

    await this.withdraw(tx, contested);
    await pinLogins(tx, ids, uai);
    await insertRows(tx, Pupil, accounts, ['origin', 'login', 'key']);
    await inChunks(ids, (chunk) =>
      tx.update(Enrolment, { uai, pupilId: In(chunk) }, { origin: null, login: null, key: null }),
    );
    await this.sessions.endAllOf(tx, ids);
  }
}

/** Writes these accounts' logins into the enrolments that rely on them, before the accounts change. */
function pinLogins(tx: EntityManager, ids: string[], exceptAt = ''): Promise<void> {
  const copies = ['ent_id', 'login', 'cle'].map(
    (column) => `${column} = (SELECT e.${column} FROM eleve e WHERE e.id = inscription.eleve_id)`,
  );
  return inChunks(ids, (chunk) =>
    tx.query(
      `UPDATE inscription SET ${copies.join(', ')} WHERE eleve_id IN (${placeholders(chunk)}) AND uai <> ? AND COALESCE(cle, '') = ''`,
      [...chunk, exceptAt],
    ),
  );
}
