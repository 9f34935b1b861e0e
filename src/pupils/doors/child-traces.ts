import { In, type EntityManager } from 'typeorm';
import { groupBy, idsOf, uniqueBy, type Names } from '../../basics';
import { Session, VisitRow, visitorSubject } from '../../sessions';
import { WaitingPupil } from '../waiting/waiting-pupil.entity';
import { JournalEntry } from '../journal/journal-entry.entity';
import { recordedChanges, type RecordedChange } from '../journal/journal-reader';
import { loginDigest } from '../journal/snapshot';
import {
  accountOf,
  childOn,
  isChildsName,
  isConfirmed,
  isSetAside,
  listsChild,
  namesChild,
  namesOf,
  ownersNamesOf,
  sameLogin,
  sidesOf,
  signedInAs,
  subjectOf,
  type Child,
  type Enrolment,
  type Login,
} from '../model';
import { readLoginKeys } from '../store/login-keys';
import { MergedAccount } from '../store/merged-account.entity';
import { enrolmentsOfAccounts, enrolmentsWithKeys } from '../store/pupil-queries';
import { visitRowsOf } from '../store/work-queries';

// Where one child is written down. Every row is reached by an index: by their accounts, or by a login that they have had.

export interface ChildTraces {
  child: Child;
  /** Their enrolments, and other schools' listings of them. */
  enrolments: Enrolment[];
  /** Other children's enrolments, where a login or a mistake may have brought this child's name. */
  neighbours: Enrolment[];
  /** The journal's changes to their own enrolments. */
  changes: RecordedChange[];
  /** Those to other children's, each with that enrolment as it was last known. */
  neighboursChanges: { change: RecordedChange; owner: Enrolment }[];
  visits: VisitRow[];
  /** Their tries that opened no account. */
  waiting: WaitingPupil[];
  sessions: Session[];
}

/** The accounts of whoever has this login, or had it last if it opens none. */
export async function accountsWithLogin(manager: EntityManager, login: Login): Promise<string[]> {
  const listings = await enrolmentsWithKeys(manager, [login.loginKey]);
  const holders = listings.filter(isConfirmed);
  if (holders.length) return [...new Set(holders.map(accountOf))];

  const recorded = sidesOf(await recordedChanges(manager, 'identifiant', [loginDigest(login)]));
  const known = [...recorded.filter((pupil) => pupil.loginKey === login.loginKey || isSetAside(pupil)), ...listings];
  const latest = known.at(-1);
  const ofAccount = groupBy(await enrolmentsOfAccounts(manager, idsOf(known)), ({ id }) => id);
  const isTheirs = (pupil: Enrolment) => {
    const enrolments = ofAccount.get(pupil.id) ?? [];
    if (listings.includes(pupil)) return listsChild(pupil, enrolments);
    const isOutOfUse = enrolments.every((one) => isSetAside(one) && sameLogin(one, login));
    return isOutOfUse && !!latest && listsChild(childOn(pupil), [{ ...latest, state: 'enrolled', leftFrom: null }]);
  };
  return [...new Set(idsOf(known.filter(isTheirs)))];
}

/** The accounts that one of the child's was merged with or parted from. */
async function accountsOnceJoined(manager: EntityManager, changes: RecordedChange[]): Promise<string[]> {
  const entries = await manager.findBy(JournalEntry, { id: In(changes.map(({ entryId }) => entryId)) });
  const repairs = entries.filter(({ action, details }) =>
    /^pupil\.(merged|split)$/.test(String(details.action ?? action)),
  );
  return idsOf(sidesOf(await recordedChanges(manager, 'entree_id', idsOf(repairs))));
}

/** Who the child is: their accounts, the names that those have today, and the logins under which they have been known. */
async function describeChild(manager: EntityManager, ids: string[], login?: Login) {
  const merged = await manager.findBy(MergedAccount, { pupilId: In(ids) });
  const accounts = [...new Set([...ids, ...merged.map(({ formerId }) => formerId)])];
  const onAccounts = await enrolmentsOfAccounts(manager, accounts);
  const history = await recordedChanges(manager, 'eleve_id', accounts);
  const confirmed = onAccounts.filter(isConfirmed);
  const own = confirmed.length ? confirmed : onAccounts.filter((listing) => listsChild(listing, onAccounts));

  let names: Names[] = namesOf(own.length ? own : sidesOf(history).slice(-1));
  if (!accounts.length && login) {
    const listings = await enrolmentsWithKeys(manager, [login.loginKey]);
    const recorded = sidesOf(await recordedChanges(manager, 'identifiant', [loginDigest(login)]));
    const known = [...recorded.filter(({ loginKey }) => loginKey === login.loginKey), ...listings];
    names = namesOf(known.slice(-1).map((pupil) => ({ ...childOn(pupil), aliases: [], reference: null })));
  }
  const child: Child = { accounts, names, logins: [] };
  const earlier = sidesOf(history).filter((pupil) => signedInAs(child, childOn(pupil)));
  const logins = [...own, ...earlier, ...(login ? [login] : [])];
  child.logins = uniqueBy(logins, loginDigest);
  return { child, own, onAccounts, history };
}

/** `ids` are the child's accounts, if they have any. `login` is the one by which they were named. */
export async function findTraces(manager: EntityManager, ids: string[], login?: Login): Promise<ChildTraces> {
  const { child, own, onAccounts, history } = await describeChild(manager, ids, login);
  const keys = child.logins.map(await readLoginKeys(manager));
  const sameKey = await enrolmentsWithKeys(manager, keys);
  const isTheirListing = (pupil: Enrolment) =>
    !isConfirmed(pupil) && (own.length ? listsChild(pupil, own) : signedInAs(child, pupil));
  const enrolments = unique([...own, ...[...onAccounts, ...sameKey].filter(isTheirListing)]);

  const byLogin = await recordedChanges(manager, 'identifiant', child.logins.map(loginDigest));
  const near = [...idsOf([...sameKey, ...sidesOf(byLogin)]), ...(await accountsOnceJoined(manager, history))];
  const others = near.filter((id) => !child.accounts.includes(id));
  const isOwn = (enrolmentId: string) => enrolments.some((pupil) => pupil.enrolmentId === enrolmentId);
  const neighbours = unique([...onAccounts, ...(await enrolmentsOfAccounts(manager, others))]).filter(
    ({ enrolmentId }) => !isOwn(enrolmentId),
  );

  const changes: RecordedChange[] = [];
  const neighboursChanges: ChildTraces['neighboursChanges'] = [];
  const recorded = [...history, ...(await recordedChanges(manager, 'eleve_id', others))];
  for (const [enrolmentId, ofEnrolment] of groupBy(recorded, (change) => change.enrolmentId)) {
    const stored = neighbours.find((pupil) => pupil.enrolmentId === enrolmentId);
    const owner = stored ?? subjectOf(ofEnrolment.at(-1) as RecordedChange);
    const wasTheirs = child.accounts.includes(owner.id)
      ? isConfirmed(owner) || namesChild(child, owner, [])
      : !isConfirmed(owner) && namesChild(child, owner, []);
    if (isOwn(enrolmentId) || (!stored && wasTheirs)) changes.push(...ofEnrolment);
    else neighboursChanges.push(...ofEnrolment.map((change) => ({ change, owner })));
  }

  const tries = await triesOf(manager, child, keys, neighbours);
  const ownersNames = (id: string) =>
    neighbours.filter((pupil) => pupil.id === id).flatMap((pupil) => ownersNamesOf(child, pupil));
  const onOthersAccounts = (await visitRowsOf(manager, others)).filter((visit) =>
    isChildsName(child, visit, ownersNames(visit.givenTo ?? visit.subject)),
  );
  const visits = [...(await visitRowsOf(manager, child.accounts)), ...onOthersAccounts, ...tries.visits];
  return { child, enrolments, neighbours, changes, neighboursChanges, ...tries, visits };
}

/** A try with no name is the child's, unless that login is now another child's. */
async function triesOf(manager: EntityManager, child: Child, keys: string[], neighbours: Enrolment[]) {
  const isTheirs = (key: string | undefined, said: Partial<Names>) =>
    said.firstName
      ? signedInAs(child, said)
      : !neighbours.some((pupil) => pupil.loginKey === key && isConfirmed(pupil));
  const keyBehind = new Map(keys.map((key) => [visitorSubject(key), key]));
  const subject = In([...keyBehind.keys()]);
  const waiting = await manager.findBy(WaitingPupil, { key: In(keys) });
  const sessions = await manager.findBy(Session, { subject });
  const visits = await manager.findBy(VisitRow, { subject });
  return {
    waiting: waiting.filter((attempt) => isTheirs(attempt.key, attempt)),
    sessions: sessions.filter((session) => isTheirs(keyBehind.get(session.subject), session.content.ent ?? {})),
    visits: visits.filter((visit) => isTheirs(keyBehind.get(visit.subject), visit)),
  };
}

const unique = (pupils: Enrolment[]) => uniqueBy(pupils, ({ enrolmentId }) => enrolmentId);
