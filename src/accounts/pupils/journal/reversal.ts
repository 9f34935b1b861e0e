import { hasLeft, isConfirmed, isEnrolled, isMerged, isPresent, type EnrolledPupil } from '../../../basics';
import { sameFacts, sameValue, subjectOf, type Change, type ChangeList } from '../store/change-list';
import { accountOf, enrolmentsOf, holdersOf } from '../store/logins';
import { leave, withoutLogin, type DepartureDates } from '../store/transitions';

/** What an undoing must know beyond the enrolments. */
export interface Circumstances {
  /** The accounts that will have results once it is done. */
  withResults: Set<string>;
  /** The accounts that still exist, among those that it would bring back. */
  existing: Set<string>;
  dates: DepartureDates;
}

/** Whether a change said something of who the child is, rather than of where they are. */
export function changesIdentity({ before, after }: Change): boolean {
  const fields = ['id', 'loginKey', 'lastName', 'firstName', 'aliases', 'reference'] as const;
  return !!before && !!after && fields.some((field) => !sameValue(before[field], after[field]));
}

/**
 * Applies an entry's changes backwards, wherever their `after` still holds. Returns the changes that it leaves alone.
 * The list knows the enrolments concerned, the others of their accounts, and those that have their former logins.
 */
export function reverse(list: ChangeList, changes: Change[], circumstances: Circumstances): Change[] {
  const refused = new Set<Change>();
  const applied: Change[] = [];
  for (const change of changes) {
    const current = list.find(subjectOf(change).enrolmentId);
    const holds = sameFacts(current, change.after);
    if (holds && takeBack(list, change, current, circumstances)) applied.push(change);
    else if (holds || !sameFacts(current, change.before)) refused.add(change);
  }
  for (const { before, after } of applied) if (!before && after) yieldLogin(list, list.find(after.enrolmentId));

  // Leaving one pupil alone may stand in the way of another: the one who would take their login back.
  for (let clashes = true; clashes;) {
    const clashing = applied.filter((change) => !refused.has(change) && clashesWithOthers(list, change));
    for (const change of clashing) {
      list.keep(subjectOf(change).enrolmentId);
      refused.add(change);
    }
    clashes = clashing.length > 0;
  }
  return [...refused];
}

function takeBack(list: ChangeList, change: Change, current: EnrolledPupil | null, known: Circumstances): boolean {
  const { before } = change;
  const keepsResults =
    !!current &&
    current.id !== before?.id &&
    known.withResults.has(current.id) &&
    !enrolmentsOf(list, current.id).some((other) => other !== current && isEnrolled(other));
  if (!before) {
    // A pupil who has worked since becomes a leaver, whose results the school can still get back.
    if (current && keepsResults) list.set(leave(current, known.dates));
    else if (current) list.remove(current);
    return true;
  }
  if (keepsResults || (current?.id !== before.id && !known.existing.has(before.id))) return false;
  const seen = current && {
    firstSignInAt: current.firstSignInAt,
    lastSignInAt: current.lastSignInAt,
    listedAt: current.listedAt,
    seenAt: current.seenAt,
    trustedUntil: current.trustedUntil,
    reference: changesIdentity(change) || !isConfirmed(before) ? before.reference : current.reference,
  };
  // The delay starts over, or going back to an old departure would purge the pupil at once.
  list.set({ ...before, ...seen, purgeAt: hasLeft(before) ? known.dates.purgeAt : null });
  return true;
}

function yieldLogin(list: ChangeList, leaver: EnrolledPupil | null): void {
  if (leaver && holdersOf(list, leaver.loginKey).some((other) => accountOf(other) !== leaver.id))
    list.set(withoutLogin(leaver));
}

/** Whether the enrolment, once taken back, breaks a rule that holds between enrolments. */
function clashesWithOthers(list: ChangeList, change: Change): boolean {
  const { enrolmentId, uai } = subjectOf(change);
  const pupil = list.find(enrolmentId);
  const others = (enrolments: EnrolledPupil[]) => enrolments.filter((other) => other.enrolmentId !== enrolmentId);
  const formerId = change.after?.id ?? '';
  const isStillThere = pupil?.id === formerId && isConfirmed(pupil) && !isMerged(pupil);
  if (
    !isStillThere &&
    others(list.ofAccount(formerId)).some((other) => other.mergedInto === formerId && other.uai === uai)
  )
    return true;
  if (!pupil) return false;

  const [sameLogin, sameAccount] = [others(list.withKey(pupil.loginKey)), others(enrolmentsOf(list, pupil.id))];
  const kept = enrolmentsOf(list, pupil.mergedInto ?? '').find((other) => other.uai === uai);
  return (
    sameAccount.some((other) => other.uai === uai) ||
    (isPresent(pupil) && sameLogin.some((other) => other.uai === uai && isPresent(other))) ||
    (isConfirmed(pupil) && sameLogin.some((other) => isConfirmed(other) && accountOf(other) !== accountOf(pupil))) ||
    (isConfirmed(pupil) && sameAccount.some(isMerged)) ||
    (isMerged(pupil) && (sameAccount.some(isConfirmed) || !kept || !isConfirmed(kept) || isMerged(kept)))
  );
}
