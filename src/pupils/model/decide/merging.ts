import { PUPIL_REFUSALS } from '../../refusals';
import { idsOf, Refusal } from '../../../basics';
import type { Draft } from '../draft';
import { groupsOf, isConfirmed, isLocal, type Enrolment } from '../enrolment';
import { pupilKnownAs } from '../match/set-aside';
import { joinGroup, mergeInto } from './transitions';

/** Moves every result that is still on an account to another. The visits stay. */
export function transferAllResults(school: Draft, from: string, to: string): void {
  school.transfers.push({ from, to, resultIds: idsOf(school.workOf(from).results), visitIds: [] });
}

/**
 * One child's two accounts become one. `kept` gets the results and the groups, and both ENT logins open it. No name is
 * copied, so an undoing or an erasure finds nothing of one account on the other.
 */
export function mergeAccounts(school: Draft, gone: Enrolment, kept: Enrolment): void {
  if (gone.id === kept.id) throw new Refusal(PUPIL_REFUSALS.PUPIL_NOT_FOUND, { detail: 'name two different accounts' });
  if (!isConfirmed(gone) || !isConfirmed(kept)) throw new Refusal(PUPIL_REFUSALS.NOT_CONFIRMED);
  if (isLocal(kept) && !isLocal(gone)) throw new Refusal(PUPIL_REFUSALS.KEEP_ENT_ACCOUNT);

  const mergedEarlier = school.mergedInto(gone.id).filter(({ uai }) => uai === school.uai);
  for (const pupil of [gone, ...mergedEarlier]) school.set(mergeInto(pupil, kept.id));

  let withAllGroups = kept;
  for (const group of groupsOf(gone)) withAllGroups = joinGroup(withAllGroups, group);
  school.set(withAllGroups);
  transferAllResults(school, gone.id, kept.id);
}

/** Merges each set-aside account into the pupil who now has its login and its name, whichever door brought them. */
export function handBackSetAside(school: Draft): void {
  for (const aside of school.setAside.filter(isConfirmed)) {
    // This very draft is moving results there, and a merge would not see them.
    const isBeingFilled = school.transfers.some(({ to }) => to === aside.id);
    if (isBeingFilled) continue;
    const pupil = pupilKnownAs(school, aside);
    if (pupil) mergeAccounts(school, aside, pupil);
  }
}
