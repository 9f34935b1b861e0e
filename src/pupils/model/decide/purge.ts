import { detailsOf } from '../../../basics';
import type { Draft } from '../draft';
import { isConfirmed, type Enrolment } from '../enrolment';
import { ruleForAccount } from '../match/known-names';
import { isSameChild } from '../match/verdict';

/** Gives a listing an empty account of its own, because the account that it pointed to is not that child's. */
export function detachListing(school: Draft, listing: Enrolment): void {
  school.set({ ...listing, ...school.openAccount(), reference: null });
}

/**
 * The collège purges Zoé, whom the lycée has listed but who has not come yet. The lycée's listing keeps her account
 * alive, and takes her names as its reference, so that the account opens only to her.
 *
 * A listing does not keep the account if the child has declined it, or if it is plainly about another child. Another
 * family name is only a doubt, so such a listing keeps it.
 */
function leaveAccountToListings(school: Draft, leaver: Enrolment): void {
  const others = school.ofAccount(leaver.id);
  if (others.some(isConfirmed)) return;
  const knowsWhoseAccount = isConfirmed(leaver) || !!leaver.reference;
  if (!knowsWhoseAccount) return;

  const reference = leaver.reference?.firstName ? leaver.reference : detailsOf(leaver);
  for (const listing of others) {
    const wasDeclined = (listing.leftFrom ?? listing.state) === 'declined';
    const mayBeSameChild = !wasDeclined && isSameChild(ruleForAccount([leaver], listing, { isEnrolledHere: true }));
    if (mayBeSameChild) school.set({ ...listing, reference });
    else detachListing(school, listing);
  }
}

/**
 * Deletes these leavers, and the enrolments that were merged into theirs, and returns both. An account is deleted too,
 * with its results, once it has no enrolment at any school.
 */
export function purge(school: Draft, leavers: Enrolment[]): Enrolment[] {
  school.purpose = 'purge';
  const merged = leavers.flatMap(({ id }) => school.mergedInto(id)).filter(({ uai }) => uai === school.uai);
  const purged = [...leavers, ...merged];
  for (const pupil of purged) school.remove(pupil);
  for (const leaver of leavers) leaveAccountToListings(school, leaver);
  for (const { id } of purged) {
    if (!school.ofAccount(id).length) school.closedAccounts.add(id);
  }
  return purged;
}
