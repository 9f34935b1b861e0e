import { idsOf, Refusal } from '../../../basics';
import { PUPIL_REFUSALS } from '../../refusals';
import type { Draft } from '../draft';
import { groupsOf, isConfirmed, isLocal, type Enrolment } from '../enrolment';
import { pupilKnownAs } from '../match/set-aside';
import { joinGroup, mergeInto } from './transitions';

/** Every result that is still on an account goes to another. */
export function transferAll(school: Draft, from: string, to: string): void {
  school.transfers.push({ from, to, resultIds: idsOf(school.workOf(from).results), visitIds: [] });
}

/**
 * One child's two accounts become one. `kept` gets the results, and both ENT logins open it. Each account keeps its own
 * names, so that undoing or erasing finds none on the other.
 */
export function merge(school: Draft, gone: Enrolment, kept: Enrolment): void {
  if (gone.id === kept.id) throw new Refusal(PUPIL_REFUSALS.PUPIL_NOT_FOUND, { detail: 'name two different accounts' });
  if (!isConfirmed(gone) || !isConfirmed(kept)) throw new Refusal(PUPIL_REFUSALS.NOT_CONFIRMED);
  if (isLocal(kept) && !isLocal(gone)) throw new Refusal(PUPIL_REFUSALS.KEEP_ENT_ACCOUNT);
  const mergedEarlier = school.mergedInto(gone.id).filter(({ uai }) => uai === school.uai);
  for (const pupil of [gone, ...mergedEarlier]) school.set(mergeInto(pupil, kept.id));
  school.set(groupsOf(gone).reduce(joinGroup, kept));
  transferAll(school, gone.id, kept.id);
}

/** What an undoing set aside goes to the pupil who now has its login and its name, however they came to have them. */
export function handBackSetAside(school: Draft): void {
  for (const aside of school.setAside.filter(isConfirmed)) {
    const isJustFilled = school.transfers.some(({ to }) => to === aside.id);
    const pupil = isJustFilled ? undefined : pupilKnownAs(school, aside);
    if (pupil) merge(school, aside, pupil);
  }
}
