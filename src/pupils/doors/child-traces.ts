import { In, type EntityManager } from 'typeorm';
import { groupBy, idsOf, uniqueBy } from '../../basics';
import type { VisitRow } from '../../sessions';
import { enrolmentIdsOf } from '../enrolment-lists';
import { definitionOf } from '../journal/actions';
import { JournalEntry } from '../journal/journal-entry.entity';
import { changesOfAccounts, changesOfEntries, changesOfLogins, type RecordedChange } from '../journal/journal-reader';
import {
  accountRecognises,
  fitsRivalBetter,
  hasChildsName,
  isChildsName,
  isConfirmed,
  isListingOfChild,
  otherChildsNames,
  sidesOf,
  subjectOf,
  type Child,
  type Enrolment,
} from '../model';
import { readLoginKeys } from '../store/login-keys';
import { enrolmentsOfAccounts, enrolmentsWithKeys } from '../store/pupil-queries';
import { visitRowsOfAccounts } from '../store/result-queries';
import { identifyChild, type IdentifiedChild, type WantedChild } from './identify-child';
import { findSignInsByLogin, type Comer, type SignIns } from './sign-ins-by-login';

// Finds every row that names one child, for an export or an erasure. No table is read whole: each row is reached
// through an index, by one of the child's accounts or by a login that they have had.

export interface ChildTraces extends SignIns {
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
  /** Whether someone who came under one of those logins was the child. */
  wasChild: (comer: Comer) => boolean;
}

const uniqueEnrolments = (enrolments: Enrolment[]) => uniqueBy(enrolments, ({ enrolmentId }) => enrolmentId);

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

/** Tells the child's enrolments from those of the other children who have shared a login or an account with them. */
async function findEnrolments(manager: EntityManager, identified: IdentifiedChild, keys: string[]) {
  const { child, onAccounts, ownEnrolments, history, recognises } = identified;
  const withSameKeys = await enrolmentsWithKeys(manager, keys);
  const onceWithSameLogins = sidesOf(await changesOfLogins(manager, child.logins));
  const mergedOrSplit = await accountsMergedOrSplit(manager, history);
  const relatedAccounts = [...idsOf(withSameKeys), ...idsOf(onceWithSameLogins), ...mergedOrSplit];
  const otherAccounts = relatedAccounts.filter((id) => !child.accounts.includes(id));
  const onOtherAccounts = await enrolmentsOfAccounts(manager, otherAccounts);

  // A listing on another child's account is that child's if it fits them, even if it fits this child too.
  const ownersOf = ({ id }: Enrolment) => onOtherAccounts.filter((pupil) => pupil.id === id && isConfirmed(pupil));
  const fitsChild = (listing: Enrolment) =>
    ownEnrolments.length ? isListingOfChild(listing, ownEnrolments) : recognises(listing);
  const listings = [...onAccounts, ...withSameKeys].filter((pupil) => !isConfirmed(pupil));
  const ownListings = listings.filter(
    (listing) => fitsChild(listing) && !accountRecognises(ownersOf(listing), listing),
  );
  const own = uniqueEnrolments([...ownEnrolments, ...ownListings]);
  const ownIds = new Set(enrolmentIdsOf(own));
  const others = uniqueEnrolments([...onAccounts, ...onOtherAccounts]).filter(
    ({ enrolmentId }) => !ownIds.has(enrolmentId),
  );
  return { own, others, otherAccounts };
}

/** Whether an enrolment that only the journal still has was the child's. */
function wasChildsEnrolment({ child, recognises }: IdentifiedChild, lastKnown: Enrolment): boolean {
  if (isConfirmed(lastKnown)) return child.accounts.includes(lastKnown.id);
  return hasChildsName(child, lastKnown, []) && recognises(lastKnown);
}

/** Tells the changes to the child's enrolments from the changes to other children's. */
function separateChanges(
  identified: IdentifiedChild,
  changes: RecordedChange[],
  enrolments: { own: Enrolment[]; others: Enrolment[] },
) {
  const own: RecordedChange[] = [];
  const others: { change: RecordedChange; otherChild: Enrolment }[] = [];
  const ownIds = new Set(enrolmentIdsOf(enrolments.own));
  for (const [enrolmentId, ofEnrolment] of groupBy(changes, (change) => change.enrolmentId)) {
    const current = enrolments.others.find((pupil) => pupil.enrolmentId === enrolmentId);
    const lastKnown = current ?? subjectOf(ofEnrolment.at(-1) as RecordedChange);
    const isOwn = ownIds.has(enrolmentId) || (!current && wasChildsEnrolment(identified, lastKnown));
    if (isOwn) own.push(...ofEnrolment);
    else others.push(...ofEnrolment.map((change) => ({ change, otherChild: lastKnown })));
  }
  return { own, others };
}

/** Whether someone whom the child's account would let in is more likely to be another child who has had that login. */
function isAnothers(comer: Comer, { latestEnrolments }: IdentifiedChild, othersEnrolments: Enrolment[]): boolean {
  if (!latestEnrolments.length) return false;
  const confirmed = othersEnrolments.filter(isConfirmed);
  if (!comer.firstName) return confirmed.some(({ loginKey }) => loginKey === comer.key);
  const rivals = [...groupBy(confirmed, ({ id }) => id).values()];
  return rivals.some((rival) => fitsRivalBetter(latestEnrolments, rival, comer));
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
  const changes = separateChanges(identified, [...history, ...othersHistory], enrolments);

  const wasChild = (comer: Comer) => identified.recognises(comer) && !isAnothers(comer, identified, enrolments.others);
  const attempts = await findSignInsByLogin(manager, keys, wasChild);
  const visitsToOthers = await visitRowsOfAccounts(manager, enrolments.otherAccounts);
  const ownVisitsToOthers = visitsToOthers.filter((visit) => isChildsVisit(child, visit, enrolments.others));
  const ownVisits = await visitRowsOfAccounts(manager, child.accounts);

  return {
    child,
    keys,
    wasChild,
    enrolments: enrolments.own,
    othersEnrolments: enrolments.others,
    changes: changes.own,
    othersChanges: changes.others,
    waiting: attempts.waiting,
    sessions: attempts.sessions,
    visits: [...ownVisits, ...ownVisitsToOthers, ...attempts.visits],
  };
}
