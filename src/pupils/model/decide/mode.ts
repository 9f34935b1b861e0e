import type { Change } from '../change';
import type { Draft } from '../draft';
import { isLocal, isPresent, type Enrolment } from '../enrolment';
import { leave, restore } from './transitions';

export function switchToEnt(school: Draft, since = school.now): void {
  school.mode = { ...school.mode, entSince: school.mode.entSince ?? since };
}

/** Whether the school has anything that only ENT mode allows. The draft must know the whole school. */
export function needsEnt(school: Draft): boolean {
  return !!school.mode.autoAdmitOrigin || school.pupils.some((pupil) => isPresent(pupil) && !isLocal(pupil));
}

/** A school that needs its ENT is in ENT mode. One that does not is classic again once a classic pupil comes back. */
export function followMode(school: Draft, entSince = school.now): void {
  const isBack = ({ before, after }: Change) =>
    after?.kind === 'classique' && isPresent(after) && !(before && isPresent(before));
  if (needsEnt(school)) switchToEnt(school, entSince);
  else if (school.enrolmentChanges.some(isBack)) school.mode = { ...school.mode, entSince: null };
}

/** The classic and manual pupils, who must leave before the school switches to its ENT. */
export const localPupilsOf = (school: Draft) => school.pupils.filter((pupil) => isLocal(pupil) && isPresent(pupil));

export function leaveAll(school: Draft, pupils: Enrolment[]): void {
  for (const pupil of pupils) school.set(leave(pupil, school.departure));
}

/**
 * Brings leavers back, the latest first, and returns them. A school lists a login once, so a leaver whose login it has
 * since listed for someone else stays out.
 */
export function restoreAll(school: Draft, leavers: Enrolment[]): Enrolment[] {
  const restored: Enrolment[] = [];
  for (const leaver of leavers.toSorted((left, right) => (right.leftAt ?? 0) - (left.leftAt ?? 0))) {
    const isListed = school.withKey(leaver.loginKey).some((other) => other.uai === school.uai && isPresent(other));
    if (!isListed) restored.push(school.set(restore(leaver, school.now)));
  }
  if (restored.length) followMode(school);
  return restored;
}
