import { idsOf } from '../../../basics';
import { changesLoginOrName, sameValue, subjectOf, type EnrolmentChange, type Transfer } from '../change';
import { transferAllResults } from '../decide/merging';
import { mergeInto, withoutLogin } from '../decide/transitions';
import type { Draft } from '../draft';
import { accountOf, hasLeft, isConfirmed, isEnrolled, type Enrolment } from '../enrolment';
import { isUsed, keepUsedAccounts } from '../guard/used-accounts';
import { hasOnlyLeftSince } from './conflicts';
import { applyFieldChanges } from './fields';
import { giveResultsBack, mayHaveLetInOtherChild } from './other-child';

// Takes back what an entry did to enrolments and results. reversal.ts has chosen which of its changes can be.

export interface Reversible {
  changes: EnrolmentChange[];
  transfers: Transfer[];
  entryAt: number;
  /** Other children's results stay on these accounts, because another school's pupil may have earned them. */
  sharedAccounts: Set<string>;
}

export function takeBackPupils(school: Draft, { changes, transfers, entryAt, sharedAccounts }: Reversible): void {
  for (const change of changes) {
    takeBackEnrolment(school, change);
    // An undoing is an entry too, and can be undone in turn. That gives the answer again.
    if (change.answer) school.markAsAnswer(subjectOf(change), change.answer === 'given' ? 'withdrawn' : 'given');
  }

  for (const transfer of transfers) takeBackTransfer(school, transfer);

  for (const change of changes.filter(mayHaveLetInOtherChild)) {
    const account = accountOf(subjectOf(change));
    if (!sharedAccounts.has(account)) giveResultsBack(school, change, entryAt);
  }

  for (const transfer of transfers) mergeBackIfUsed(school, transfer);

  // Each account that the steps above have merged brings all its results, even those earned since the entry.
  for (const { before, after } of school.enrolmentChanges) {
    if (after?.mergedInto && !before?.mergedInto) transferAllResults(school, after.id, after.mergedInto);
  }

  keepUsedAccounts(school);
}

function takeBackEnrolment(school: Draft, change: EnrolmentChange): void {
  const { before, after } = change;
  const current = school.find(subjectOf(change).enrolmentId);
  if (!before) {
    // The entry created it. A pupil who has left since stays among the leavers.
    if (current && after && !hasOnlyLeftSince(current, after)) school.remove(current);
    return;
  }

  const next = current ? applyFieldChanges(current, after ?? current, before) : { ...before };
  if (next.state !== current?.state) {
    next.leftAt = before.leftAt;
    // The delay starts again. With their old date, a pupil who is a leaver again might be purged at once.
    next.purgeAt = hasLeft(before) ? school.departure.purgeAt : null;
  }

  const wasConfirmation = !isConfirmed(before) && !!after && isConfirmed(after);
  if (wasConfirmation || affectsReference(before, after)) next.reference = before.reference;
  if (wasConfirmation) next.firstSignInAt = before.firstSignInAt;

  // Whoever got in under the login or name that is taken back must be signed out.
  if (current && isEnrolled(current) && changesLoginOrName(change)) school.accountsToSignOut.add(current.id);
  school.set(next);
}

/**
 * Whether the reference goes back with a change. Sign-ins update a confirmed pupil's reference, so after a change of
 * login or name it may have become another child's. A listing's reference goes back only if the change itself set it.
 */
function affectsReference(before: Enrolment, after: Enrolment | null): boolean {
  if (isConfirmed(before)) return changesLoginOrName({ before, after });
  return !sameValue(before.reference, after?.reference);
}

/** Sends back the results and visits that a transfer brought, if they are still there. */
function takeBackTransfer(school: Draft, { from, to, resultIds, visitIds }: Transfer): void {
  const { results, visits } = school.workOf(to);
  const broughtResults = new Set(resultIds);
  const broughtVisits = new Set(visitIds);
  school.transfers.push({
    from: to,
    to: from,
    resultIds: idsOf(results).filter((id) => broughtResults.has(id)),
    visitIds: idsOf(visits).filter((id) => broughtVisits.has(id)),
    isReturn: true,
  });
}

/**
 * Undoing a split removes the second child's enrolment. If they have used their account since the split, it is merged
 * into the original one instead, so that what they earned on it is kept.
 */
function mergeBackIfUsed(school: Draft, { from: originalId, to: secondId }: Transfer): void {
  if (school.pupil(secondId)) return;
  const [removed] = school.removedFrom(secondId);
  const original = school.pupil(originalId);
  if (!removed || !original) return;
  // The date of the first sign-in proves nothing here: a split copies it from the shared account.
  if (!isUsed(school, { ...removed, firstSignInAt: null })) return;
  const second = removed.loginKey === original.loginKey ? withoutLogin(removed) : removed;
  school.set(mergeInto(second, originalId));
}
