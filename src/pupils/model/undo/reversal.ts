import { idsOf } from '../../../basics';
import {
  changesLoginOrName,
  isUnchanged,
  sameValue,
  subjectOf,
  type Changes,
  type Division,
  type DivisionChange,
  type EnrolmentChange,
  type Transfer,
} from '../change';
import { transferAll } from '../decide/merging';
import { mergeInto, withoutLogin } from '../decide/transitions';
import type { Draft } from '../draft';
import { hasLeft, isConfirmed, isEnrolled, isSetAside, type Enrolment } from '../enrolment';
import { isUsed, keepUsedAccounts, violationsIn } from '../invariants';
import { carryOver, conflictsWith, differingFields } from './fields';
import { giveResultsBack, keepsUnnamedResults, mayHaveHadTwo, mayHaveLetIn } from './other-child';
import { takeBackDivisions, takeBackMode } from './school-reversal';
import { inTodaysNames, renamingsIn } from './todays-names';

// Undoing applies an entry's changes backwards. It never asks what the action was.

/** An entry of the journal, as undoing needs it. */
export interface PastEntry {
  at: number;
  /** With what it did to other schools. */
  changes: Changes;
  /** What later entries did to classes and groups, oldest first. */
  divisionsSince: DivisionChange[];
  /** The accounts that it names and that still exist. */
  accounts: Set<string>;
}

/** What an undoing must leave alone, because it has changed since. */
export interface Obstacles {
  /** As they are now. */
  pupils: Enrolment[];
  divisions: Division[];
  mode: boolean;
  /** Another child's results stay on these accounts, because another school has them too. */
  sharedAccounts: string[];
  /** These pupils keep results that may be another child's: nothing says who earned them. */
  unsorted: Enrolment[];
}

/** The accounts whose results and visits an undoing must know. */
export function accountsToSort({ enrolments, transfers }: Changes): string[] {
  const changesAccount = ({ before, after }: EnrolmentChange) =>
    !before ||
    before.id !== after?.id ||
    isConfirmed(before) !== isConfirmed(after) ||
    (!isConfirmed(before) && !sameValue(before.reference, after.reference));
  const concerned = enrolments.filter((one) => changesAccount(one) || mayHaveLetIn(one) || mayHaveHadTwo(one));
  return [
    ...concerned.flatMap(({ after }) => (after ? [after.id, after.mergedInto ?? after.id] : [])),
    ...transfers.flatMap(({ from, to }) => [from, to]),
  ];
}

/** Prepares the undoing of an entry in a draft that knows the whole school, and returns what it leaves alone. */
export function reverse(school: Draft, entry: PastEntry): Obstacles {
  const changes = withTodaysNames(school, entry);
  const { transfers } = entry.changes;
  const refused = new Set(changes.filter((change) => conflicts(school, change, entry.accounts)));
  const shared = new Set<string>();

  // Leaving one pupil alone may stand in the way of another, such as the one who would take their login back.
  for (let known = -1; known < refused.size + shared.size;) {
    refuseTogether(changes, transfers, refused);
    known = refused.size + shared.size;
    school.forgetChanges();
    const accepted = changes.filter((change) => !refused.has(change));
    const blocked = new Set([...refused].map((change) => subjectOf(change).id));
    const returned = transfers.filter(({ from, to }) => !blocked.has(from) && !blocked.has(to));
    takeBack(school, accepted, returned, entry.at, shared);
    for (const { account, refusal } of violationsIn(school)) {
      if (refusal.code === 'SHARED_RESULTS' && !shared.has(account)) shared.add(account);
      else for (const change of accepted) if (concerns(change, account)) refused.add(change);
    }
  }

  const pupils = [...refused].map((change) => school.find(subjectOf(change).enrolmentId) ?? subjectOf(change));
  const divisions = takeBackDivisions(school, entry.changes.divisions, entry.divisionsSince);
  const unsorted = changes
    .filter((change) => !refused.has(change) && change.answer !== 'withdrawn' && mayHaveHadTwo(change))
    .flatMap((change) => school.find(subjectOf(change).enrolmentId) ?? [])
    .filter(({ id }) => school.hasWorkOf(id) && keepsUnnamedResults(school, id, entry.at));
  return { pupils, divisions, mode: !takeBackMode(school, entry.changes), sharedAccounts: [...shared], unsorted };
}

const concerns = ({ before, after }: EnrolmentChange, account: string) =>
  before?.id === account || after?.id === account;

/** A class that the entry renamed is one class before and after, so its pupils have not changed class. */
function withTodaysNames(school: Draft, { changes, divisionsSince }: PastEntry): EnrolmentChange[] {
  const since = renamingsIn(school, divisionsSince);
  const own = renamingsIn(
    school,
    changes.divisions.filter(({ after }) => after),
  );
  const translated = changes.enrolments.map(({ before, after, answer }) => {
    const isOwnSchool = subjectOf({ before, after }).uai === school.uai;
    return {
      before: before && inTodaysNames(before, isOwnSchool ? [...own, ...since] : []),
      after: after && inTodaysNames(after, isOwnSchool ? since : []),
      answer,
    };
  });
  return translated.filter((change) => !isUnchanged(change));
}

/** Whether taking the change back would overwrite later work, or needs an account that is gone. */
function conflicts(school: Draft, change: EnrolmentChange, accounts: Set<string>): boolean {
  const { before, after } = change;
  const current = school.find(subjectOf(change).enrolmentId);
  if (after && haveResultsMovedOn(school, change, after, current)) return true;
  if (!before)
    return !!current && !!after && !isAlreadyOut(current, after) && differingFields(current, after).length > 0;
  if (before.id !== current?.id && !accounts.has(before.id)) return true;
  if (!after) return !!current && !isAlreadyOut(current, before) && differingFields(current, before).length > 0;
  return !current || conflictsWith(current, after, before).length > 0;
}

/** Whether the results that the undoing would sort have since been merged away, or given to the child they were kept for. */
function haveResultsMovedOn(school: Draft, change: EnrolmentChange, after: Enrolment, current: Enrolment | null) {
  if (!current) return isSetAside(after) && !!school.pupil(after.id);
  return mayHaveLetIn(change) && !after.mergedInto && !!current.mergedInto;
}

/** Whether the pupil was kept as a leaver, and is otherwise as the entry has them. */
const isAlreadyOut = (current: Enrolment, recorded: Enrolment) =>
  hasLeft(current) && !hasLeft(recorded) && differingFields(current, recorded).every((field) => field === 'state');

/** Accounts are merged or parted together with their results, or not at all. */
function refuseTogether(changes: EnrolmentChange[], transfers: Transfer[], refused: Set<EnrolmentChange>): void {
  for (const { from, to } of transfers) {
    const tied = changes.filter(
      (change) => concerns(change, from) || concerns(change, to) || change.before?.mergedInto === from,
    );
    if (tied.some((change) => refused.has(change))) for (const change of tied) refused.add(change);
  }
}

function takeBack(
  school: Draft,
  changes: EnrolmentChange[],
  transfers: Transfer[],
  entryAt: number,
  shared: Set<string>,
): void {
  for (const change of changes) {
    takeBackEnrolment(school, change);
    if (change.answer) school.markAsAnswer(subjectOf(change), change.answer === 'given' ? 'withdrawn' : 'given');
  }
  for (const transfer of transfers) giveBack(school, transfer);
  for (const change of changes.filter(mayHaveLetIn)) {
    const { id, mergedInto } = subjectOf(change);
    if (!shared.has(mergedInto ?? id)) giveResultsBack(school, change, entryAt);
  }
  for (const transfer of transfers) rejoin(school, transfer);
  for (const { before, after } of school.enrolmentChanges) {
    if (after?.mergedInto && !before?.mergedInto) transferAll(school, after.id, after.mergedInto);
  }
  keepUsedAccounts(school);
}

function takeBackEnrolment(school: Draft, change: EnrolmentChange): void {
  const { before, after } = change;
  const current = school.find(subjectOf(change).enrolmentId);
  if (!before) {
    if (current && after && !isAlreadyOut(current, after)) school.remove(current);
    return;
  }
  const wasConfirmation = !isConfirmed(before) && !!after && isConfirmed(after);
  const next = current ? carryOver(current, after ?? current, before) : { ...before };
  // The delay starts over, or going back to an old departure would purge the pupil at once.
  if (next.state !== current?.state) {
    next.leftAt = before.leftAt;
    next.purgeAt = hasLeft(before) ? school.departure.purgeAt : null;
  }
  // A listing's reference is all that is left of a purged leaver, and goes only with the change that set it.
  const setsReference = isConfirmed(before)
    ? changesLoginOrName(change)
    : !sameValue(before.reference, after?.reference);
  if (setsReference || wasConfirmation) next.reference = before.reference;
  if (wasConfirmation) next.firstSignInAt = before.firstSignInAt;
  // Whoever was let in under the name that is taken back is let out.
  if (current && isEnrolled(current) && changesLoginOrName(change)) school.signedOut.add(current.id);
  school.set(next);
}

/** The results and visits that a transfer brought, and that are still there. */
function giveBack(school: Draft, { from, to, resultIds, visitIds }: Transfer): void {
  const { results, visits } = school.workOf(to);
  const brought = new Set<number | string>([...resultIds, ...visitIds]);
  school.transfers.push({
    from: to,
    to: from,
    resultIds: idsOf(results).filter((id) => brought.has(id)),
    visitIds: idsOf(visits).filter((id) => brought.has(id)),
    isReturn: true,
  });
}

/** An account that the entry had parted from another joins it again, with all that was earned on it since. */
function rejoin(school: Draft, { from: original, to: parted }: Transfer): void {
  const current = school.pupil(parted);
  const [removed] = current ? [] : school.removedFrom(parted);
  const kept = school.pupil(original);
  if (!removed || !kept || !isUsed(school, { ...removed, firstSignInAt: null })) return;
  school.set(mergeInto(removed.loginKey === kept.loginKey ? withoutLogin(removed) : removed, original));
}
