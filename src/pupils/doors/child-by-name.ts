import type { EntityManager } from 'typeorm';
import { fullName, isSameWords } from '../../basics';
import { isConfirmed, isOwner, type Login } from '../model';
import { enrolmentsWithKeys } from '../store/pupil-queries';
import { Attempt } from '../waiting/attempt.entity';
import { accountsWithLogin, readAccounts, type WantedChild } from './child-traces';

/**
 * The child who goes by this login and this name. The login alone may lead to someone else: a child can wait, or be
 * listed, under a login that is or was another child's. If both have that name, it is the one who has no account, since
 * the other has an id. Null if nobody with that login has that name.
 */
export async function childByLoginAndName(
  manager: EntityManager,
  login: Login,
  name: string,
): Promise<WantedChild | null> {
  const attempts = await manager.findBy(Attempt, { key: login.loginKey });
  const enrolments = await enrolmentsWithKeys(manager, [login.loginKey]);
  const named = [...enrolments, ...attempts].filter((someone) => isSameWords(fullName(someone), name));
  if (!named.length) return null;

  const accounts = await accountsWithLogin(manager, login);
  const { latestEnrolments: owner } = await readAccounts(manager, accounts);
  const other = named.find((someone) => !('state' in someone && isConfirmed(someone)) && !isOwner(owner, someone));
  if (!other) return { accounts, login };
  const { lastName, firstName } = other;
  return { accounts: [], login, names: firstName ? [{ lastName, firstName }] : [], owner };
}
