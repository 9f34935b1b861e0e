import { detailsOf } from '../../../basics';
import type { Draft } from '../draft';
import { isConfirmed, type Enrolment } from '../enrolment';
import { ruleForAccount } from '../match/known-names';
import { isSameChild } from '../match/verdict';

/** Gives a listing an empty account of its own, since the one that it pointed to is not that child's. */
export function detach(school: Draft, listed: Enrolment): void {
  school.set({ ...listed, ...school.openAccount(), reference: null });
}

/**
 * A school that has listed a leaver keeps their account alive, since they may have moved there, and remembers whose it
 * is. Not so if the pupil denied it, or it lists another first name. Another family name is a doubt, so it is kept.
 */
function handOn(school: Draft, leaver: Enrolment): void {
  const others = school.ofAccount(leaver.id);
  if (others.some(isConfirmed) || !(isConfirmed(leaver) || leaver.reference)) return;
  const reference = leaver.reference?.firstName ? leaver.reference : detailsOf(leaver);
  for (const other of others) {
    const hasDenied = (other.leftFrom ?? other.state) === 'declined';
    if (!hasDenied && isSameChild(ruleForAccount([leaver], other, true))) school.set({ ...other, reference });
    else detach(school, other);
  }
}

/**
 * Removes leavers whose delay is over, with the accounts merged into theirs. An account goes, with its results, when no
 * school has it, lists it or can restore it. Returns the enrolments that it removed.
 */
export function purge(school: Draft, leavers: Enrolment[]): Enrolment[] {
  school.purpose = 'purge';
  const merged = leavers.flatMap(({ id }) => school.mergedInto(id)).filter(({ uai }) => uai === school.uai);
  const purged = [...leavers, ...merged];
  for (const pupil of purged) school.remove(pupil);
  for (const leaver of leavers) handOn(school, leaver);
  for (const { id } of purged) if (!school.ofAccount(id).length) school.closed.add(id);
  return purged;
}
