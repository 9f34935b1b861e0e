import { In, type EntityManager } from 'typeorm';
import { groupBy, idsOf, uniqueBy, type Names, type PupilDetails } from '../../basics';
import { Session, subjectWithoutAccount, VisitRow } from '../../sessions';
import { enrolmentIdsOf } from '../enrolment-lists';
import { definitionOf } from '../journal/actions';
import { JournalEntry } from '../journal/journal-entry.entity';
import { changesOfAccounts, changesOfEntries, changesOfLogins, type RecordedChange } from '../journal/journal-reader';
import { loginDigest } from '../journal/snapshot';
import {
  accountOf,
  underEntName,
  isChildsName,
  isConfirmed,
  isSetAside,
  isListingOfChild,
  hasChildsName,
  namesOf,
  otherChildsNames,
  isSameLogin,
  sidesOf,
  isOwner,
  mayBeChild,
  mayBeChildsName,
  subjectOf,
  type Child,
  type Enrolment,
  type Login,
} from '../model';
import { readLoginKeys, type StoredLogin } from '../store/login-keys';
import { MergedAccount } from '../store/merged-account.entity';
import { enrolmentsOfAccounts, enrolmentsWithKeys } from '../store/pupil-queries';
import { visitRowsOfAccounts } from '../store/result-queries';
import { Attempt } from '../waiting/attempt.entity';

// Finds every row that names one child, for an export or an erasure. No table is read whole: each row is reached
// through an index, by one of the child's accounts or by a login that they have had.

/** Whose traces to find. */
export interface WantedChild {
  /** Their accounts, if they have any. */
  accounts: string[];
  /** The login by which the operator named them. */
  login?: Login;
  /** For a child with no account. By default, they are those of the last child who was known by that login. */
  names?: Names[];
  /** For a child with no account, whose login opens another child's: that child's enrolments. */
  owner?: Enrolment[];
}

export interface ChildTraces {
  child: Child;
  /** Those of the logins that the child has, or has had. */
  keys: string[];
  /** The child's enrolments, with the unconfirmed ones in which other schools list them. */
  enrolments: Enrolment[];
  /** Other children's enrolments, where a shared login or a mistake may have left this child's name. */
  othersEnrolments: Enrolment[];
  /** The journal's changes to the child's enrolments. */
  changes: RecordedChange[];
  /** The journal's changes to those other children's enrolments. `otherChild` is the enrolment as it was last known. */
  othersChanges: { change: RecordedChange; otherChild: Enrolment }[];
  visits: VisitRow[];
  /** The child's attempts that opened no account. */
  waiting: Attempt[];
  sessions: Session[];
}

const uniqueEnrolments = (enrolments: Enrolment[]) => uniqueBy(enrolments, ({ enrolmentId }) => enrolmentId);

/** The accounts of whoever has this login. If it opens none, those of the child who had it last. */
export async function accountsWithLogin(manager: EntityManager, login: Login): Promise<string[]> {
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

/** Whether an entry merged or split accounts, or undid an entry that did. */
function mergesOrSplits({ action, details }: JournalEntry): boolean {
  const { repair } = definitionOf(String(details.action ?? action));
  return repair === 'merge' || repair === 'split';
}

/** The accounts that one of the child's was merged with, or split from. */
async function accountsMergedOrSplit(manager: EntityManager, history: RecordedChange[]): Promise<string[]> {
  const entries = await manager.findBy(JournalEntry, { id: In(history.map(({ entryId }) => entryId)) });
  const changes = await changesOfEntries(manager, idsOf(entries.filter(mergesOrSplits)));
  return idsOf(sidesOf(changes));
}

/** The name of the last child who was known by this login. */
async function namesOfLastHolder(manager: EntityManager, login: Login): Promise<Names[]> {
  const withKey = await enrolmentsWithKeys(manager, [login.loginKey]);
  const inJournal = sidesOf(await changesOfLogins(manager, [login]));
  const former = inJournal.filter(({ loginKey }) => loginKey === login.loginKey);
  const lastHolder = [...former, ...withKey].at(-1);
  return lastHolder ? namesOf([{ ...underEntName(lastHolder), aliases: [], reference: null }]) : [];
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

interface IdentifiedChild extends Accounts {
  child: Child;
}

export async function readAccounts(manager: EntityManager, ids: string[]): Promise<Accounts> {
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

/** Finds who the child is: their accounts, their names today, and the logins that they have had. */
async function identifyChild(manager: EntityManager, wanted: WantedChild): Promise<IdentifiedChild> {
  const { login, owner = [] } = wanted;
  const read = await readAccounts(manager, wanted.accounts);
  const { accounts, ownEnrolments, history, latestEnrolments } = read;
  const isKnownByLogin = !accounts.length && login;
  const names = isKnownByLogin
    ? (wanted.names ?? (await namesOfLastHolder(manager, login)))
    : namesOf(latestEnrolments);

  const ownPastEnrolments = sidesOf(history).filter((pupil) => mayBeChildsName({ names }, underEntName(pupil)));
  const logins: StoredLogin[] = [...ownEnrolments, ...ownPastEnrolments];
  if (login) logins.push(login);
  return { ...read, child: { accounts, names, logins: uniqueBy(logins, loginDigest), owner } };
}

/** Tells the child's enrolments from those of the other children who have shared a login or an account with them. */
async function findEnrolments(manager: EntityManager, identified: IdentifiedChild, keys: string[]) {
  const { child, onAccounts, ownEnrolments, history } = identified;
  const withSameKeys = await enrolmentsWithKeys(manager, keys);
  const isAboutChild = (pupil: Enrolment) =>
    ownEnrolments.length ? isListingOfChild(pupil, ownEnrolments) : mayBeChild(child, pupil);
  const unconfirmed = [...onAccounts, ...withSameKeys].filter((pupil) => !isConfirmed(pupil));
  const own = uniqueEnrolments([...ownEnrolments, ...unconfirmed.filter(isAboutChild)]);

  const onceWithSameLogins = sidesOf(await changesOfLogins(manager, child.logins));
  const mergedOrSplit = await accountsMergedOrSplit(manager, history);
  const relatedAccounts = [...idsOf(withSameKeys), ...idsOf(onceWithSameLogins), ...mergedOrSplit];
  const otherAccounts = relatedAccounts.filter((id) => !child.accounts.includes(id));

  const onOtherAccounts = await enrolmentsOfAccounts(manager, otherAccounts);
  const ownIds = new Set(enrolmentIdsOf(own));
  const others = uniqueEnrolments([...onAccounts, ...onOtherAccounts]).filter(
    ({ enrolmentId }) => !ownIds.has(enrolmentId),
  );
  return { own, others, otherAccounts };
}

/** Whether an enrolment that only the journal still has was the child's. */
function wasChildsEnrolment(child: Child, lastKnown: Enrolment): boolean {
  if (isConfirmed(lastKnown)) return child.accounts.includes(lastKnown.id);
  return hasChildsName(child, lastKnown, []) && !isOwner(child.owner, lastKnown);
}

/** Tells the changes to the child's enrolments from the changes to other children's. */
function separateChanges(
  child: Child,
  changes: RecordedChange[],
  enrolments: { own: Enrolment[]; others: Enrolment[] },
) {
  const own: RecordedChange[] = [];
  const others: { change: RecordedChange; otherChild: Enrolment }[] = [];
  const ownIds = new Set(enrolmentIdsOf(enrolments.own));
  for (const [enrolmentId, ofEnrolment] of groupBy(changes, (change) => change.enrolmentId)) {
    const current = enrolments.others.find((pupil) => pupil.enrolmentId === enrolmentId);
    const lastKnown = current ?? subjectOf(ofEnrolment.at(-1) as RecordedChange);
    const isOwn = ownIds.has(enrolmentId) || (!current && wasChildsEnrolment(child, lastKnown));
    if (isOwn) own.push(...ofEnrolment);
    else others.push(...ofEnrolment.map((change) => ({ change, otherChild: lastKnown })));
  }
  return { own, others };
}

/** Whether someone who came by one of the child's logins, under the names that were `sent`, was the child. */
export function wasChild(
  { child, othersEnrolments }: Pick<ChildTraces, 'child' | 'othersEnrolments'>,
  key: string | undefined,
  sent: Partial<PupilDetails>,
): boolean {
  if (sent.firstName || child.owner.length) return mayBeChild(child, sent);
  // With no name, it counts as the child, unless the login is now another child's.
  return !othersEnrolments.some((pupil) => pupil.loginKey === key && isConfirmed(pupil));
}

/** What is left of the child's sign-ins that opened no account. */
async function findAttempts(manager: EntityManager, child: Child, keys: string[], othersEnrolments: Enrolment[]) {
  const isChilds = (key: string | undefined, sent: Partial<PupilDetails>) =>
    wasChild({ child, othersEnrolments }, key, sent);
  const keyBySubject = new Map(keys.map((key) => [subjectWithoutAccount(key), key]));
  const subject = In([...keyBySubject.keys()]);
  const waiting = await manager.findBy(Attempt, { key: In(keys) });
  const sessions = await manager.findBy(Session, { subject });
  const visits = await manager.findBy(VisitRow, { subject });
  return {
    waiting: waiting.filter((attempt) => isChilds(attempt.key, attempt)),
    sessions: sessions.filter((session) => isChilds(keyBySubject.get(session.subject), session.content.ent ?? {})),
    visits: visits.filter((visit) => isChilds(keyBySubject.get(visit.subject), visit)),
  };
}

/** Whether a visit to another child's account was made under this child's name. */
function isChildsVisit(child: Child, visit: VisitRow, othersEnrolments: Enrolment[]): boolean {
  const account = visit.givenTo ?? visit.subject;
  const otherChildsEnrolments = othersEnrolments.filter(({ id }) => id === account);
  const otherNames = otherChildsEnrolments.flatMap((otherChild) => otherChildsNames(child, otherChild));
  return isChildsName(child, visit, otherNames);
}

export async function findTraces(manager: EntityManager, wanted: WantedChild): Promise<ChildTraces> {
  const identified = await identifyChild(manager, wanted);
  const { child, history } = identified;
  const keyOf = await readLoginKeys(manager);
  const keys = child.logins.map(keyOf);
  const enrolments = await findEnrolments(manager, identified, keys);

  const othersHistory = await changesOfAccounts(manager, enrolments.otherAccounts);
  const changes = separateChanges(child, [...history, ...othersHistory], enrolments);

  const attempts = await findAttempts(manager, child, keys, enrolments.others);
  const visitsToOthers = await visitRowsOfAccounts(manager, enrolments.otherAccounts);
  const ownVisitsToOthers = visitsToOthers.filter((visit) => isChildsVisit(child, visit, enrolments.others));
  const ownVisits = await visitRowsOfAccounts(manager, child.accounts);

  return {
    child,
    keys,
    enrolments: enrolments.own,
    othersEnrolments: enrolments.others,
    changes: changes.own,
    othersChanges: changes.others,
    waiting: attempts.waiting,
    sessions: attempts.sessions,
    visits: [...ownVisits, ...ownVisitsToOthers, ...attempts.visits],
  };
}
