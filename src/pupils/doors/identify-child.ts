import { In, type EntityManager } from 'typeorm';
import {
  detailsOf,
  fullName,
  groupBy,
  idsOf,
  isSameWords,
  uniqueBy,
  type Names,
  type PupilDetails,
} from '../../basics';
import { changesOfAccounts, changesOfLogins, type RecordedChange } from '../journal/journal-reader';
import { loginDigest } from '../journal/snapshot';
import {
  accountOf,
  accountRecognises,
  describeOneChild,
  fitsNames,
  isConfirmed,
  isListingOfChild,
  isPlainlyOwner,
  isSameLogin,
  isSetAside,
  namesOf,
  sidesOf,
  underEntName,
  type Child,
  type Enrolment,
  type Login,
  type SentDetails,
} from '../model';
import type { StoredLogin } from '../store/login-keys';
import { MergedAccount } from '../store/merged-account.entity';
import { enrolmentsOfAccounts, enrolmentsWithKeys } from '../store/pupil-queries';
import { Pupil } from '../store/pupil.entity';
import { Attempt } from '../waiting/attempt.entity';

// A login is not a child: an ENT gives it again. It opens one account, and others may wait, or be listed, under it.

/** Whose traces to find. */
export interface WantedChild {
  /** Their accounts, if they have any. */
  accounts: string[];
  /** The login by which the operator named them. */
  login?: Login;
  /** For a child with no account: how they came, or are listed. By default, it is the last who had that login. */
  described?: PupilDetails;
}

interface Accounts {
  /** With those that were merged into them. */
  accounts: string[];
  /** Every enrolment of the child's accounts. An unconfirmed one may be about the next child to have their login. */
  onAccounts: Enrolment[];
  /** Those among them that are about the child. */
  ownEnrolments: Enrolment[];
  /** The journal's changes to the enrolments of the child's accounts. */
  history: RecordedChange[];
  /** What says who the child is today: their own enrolments or, if none is left, the last one in the journal. */
  latestEnrolments: Enrolment[];
}

export interface IdentifiedChild extends Accounts {
  child: Child;
  /** Whether someone who came, or is listed, under one of the child's logins is the child. */
  recognises: (sent: SentDetails) => boolean;
}

/** The accounts of whoever has this login. If it opens none, those of the child who had it last. */
async function accountsWithLogin(manager: EntityManager, login: Login): Promise<string[]> {
  const withKey = await enrolmentsWithKeys(manager, [login.loginKey]);
  const confirmed = withKey.filter(isConfirmed);
  if (confirmed.length) return [...new Set(confirmed.map(accountOf))];

  const inJournal = sidesOf(await changesOfLogins(manager, [login]));
  const former = inJournal.filter((pupil) => pupil.loginKey === login.loginKey || isSetAside(pupil));
  const candidates = [...former, ...withKey];
  const lastHolder = candidates.at(-1);
  if (!lastHolder) return [];
  const enrolmentsByAccount = groupBy(await enrolmentsOfAccounts(manager, idsOf(candidates)), ({ id }) => id);

  const isLastHoldersAccount = (candidate: Enrolment) => {
    const onAccount = enrolmentsByAccount.get(candidate.id) ?? [];
    if (withKey.includes(candidate)) return isListingOfChild(candidate, onAccount);
    // An account that is still in use has another login by now, so this one does not stand for it.
    const isOutOfUse = onAccount.every((pupil) => isSetAside(pupil) && isSameLogin(pupil, login));
    return (
      isOutOfUse && isListingOfChild(underEntName(candidate), [{ ...lastHolder, state: 'enrolled', leftFrom: null }])
    );
  };
  return [...new Set(idsOf(candidates.filter(isLastHoldersAccount)))];
}

async function readAccounts(manager: EntityManager, ids: string[]): Promise<Accounts> {
  const merged = await manager.findBy(MergedAccount, { pupilId: In(ids) });
  const accounts = [...new Set([...ids, ...merged.map(({ formerId }) => formerId)])];
  const onAccounts = await enrolmentsOfAccounts(manager, accounts);
  const history = await changesOfAccounts(manager, accounts);
  const confirmed = onAccounts.filter(isConfirmed);
  const ownEnrolments = confirmed.length
    ? confirmed
    : onAccounts.filter((pupil) => isListingOfChild(pupil, onAccounts));
  const latestEnrolments = ownEnrolments.length ? ownEnrolments : sidesOf(history).slice(-1);
  return { accounts, onAccounts, ownEnrolments, history, latestEnrolments };
}

/** The child whose account a login opens. Both lists are empty if it opens none. */
export interface Owner {
  ids: string[];
  enrolments: Enrolment[];
}

export async function ownerOfLogin(manager: EntityManager, login: Login): Promise<Owner> {
  const ids = idsOf(await manager.findBy(Pupil, { id: In(await accountsWithLogin(manager, login)) }));
  const enrolments = ids.length ? (await readAccounts(manager, ids)).latestEnrolments : [];
  return { ids, enrolments };
}

/** Those who wait, were refused or are listed under this login, and are not plainly its owner. */
export async function othersUnderLogin(
  manager: EntityManager,
  login: Login,
  owner: Owner,
): Promise<(Attempt | Enrolment)[]> {
  const attempts = await manager.findBy(Attempt, { key: login.loginKey });
  const enrolments = await enrolmentsWithKeys(manager, [login.loginKey]);
  const listings = enrolments.filter((pupil) => !isConfirmed(pupil));
  return [...listings, ...attempts].filter((someone) => !isPlainlyOwner(owner.enrolments, someone));
}

/** The one of them who has this name. It never gives an account, so that a name alone cannot erase a result. */
export async function childWithoutAccount(
  manager: EntityManager,
  login: Login,
  name: string,
): Promise<WantedChild | undefined> {
  const others = await othersUnderLogin(manager, login, await ownerOfLogin(manager, login));
  const named = others.find((someone) => isSameWords(fullName(someone), name));
  return named && { accounts: [], login, described: detailsOf(named) };
}

/** The name of the last child who was known by this login. */
async function namesOfLastHolder(manager: EntityManager, login: Login): Promise<Names[]> {
  const withKey = await enrolmentsWithKeys(manager, [login.loginKey]);
  const inJournal = sidesOf(await changesOfLogins(manager, [login]));
  const former = inJournal.filter(({ loginKey }) => loginKey === login.loginKey);
  const lastHolder = [...former, ...withKey].at(-1);
  return lastHolder ? namesOf([{ ...underEntName(lastHolder), aliases: [], reference: null }]) : [];
}

async function knownWithoutAccount(manager: EntityManager, login: Login, described?: PupilDetails) {
  if (!described) {
    const names = await namesOfLastHolder(manager, login);
    return { names, recognises: (sent: SentDetails) => fitsNames(names, sent) };
  }
  const owner = await ownerOfLogin(manager, login);
  return {
    names: described.firstName ? [described] : [],
    recognises: (sent: SentDetails) => describeOneChild(described, sent) && !isPlainlyOwner(owner.enrolments, sent),
  };
}

function knownByAccount({ latestEnrolments }: Accounts) {
  return {
    names: namesOf(latestEnrolments),
    recognises: (sent: SentDetails) => accountRecognises(latestEnrolments, sent),
  };
}

/** Finds who the child is: their accounts, their names today, and the logins that they have had. */
export async function identifyChild(manager: EntityManager, wanted: WantedChild): Promise<IdentifiedChild> {
  const { login, described } = wanted;
  const read = await readAccounts(manager, wanted.accounts);
  const { accounts, ownEnrolments, history } = read;
  const { names, recognises } =
    login && !accounts.length ? await knownWithoutAccount(manager, login, described) : knownByAccount(read);

  const ownPastEnrolments = sidesOf(history).filter((pupil) => fitsNames(names, underEntName(pupil)));
  const logins: StoredLogin[] = [...ownEnrolments, ...ownPastEnrolments];
  if (login) logins.push(login);
  return { ...read, recognises, child: { accounts, names, logins: uniqueBy(logins, loginDigest) } };
}
