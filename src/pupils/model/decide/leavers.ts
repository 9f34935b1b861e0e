import type { Draft } from '../draft';
import { isPresent, type Enrolment } from '../enrolment';
import { adjustMode } from './mode';
import { leave, restore } from './transitions';

export function leaveAll(school: Draft, pupils: Enrolment[]): void {
  for (const pupil of pupils) school.set(leave(pupil, school.departure));
}

/**
 * Brings leavers back, and returns those who came back. A school lists a login once, so a leaver stays out if a present
 * pupil has their login. Of two leavers with one login, the last to have left comes back.
 */
export function restoreAll(school: Draft, leavers: Enrolment[]): Enrolment[] {
  const latestFirst = leavers.toSorted((left, right) => (right.leftAt ?? 0) - (left.leftAt ?? 0));
  const restored: Enrolment[] = [];
  for (const leaver of latestFirst) {
    const isLoginInUse = school.withKey(leaver.loginKey).some((other) => other.uai === school.uai && isPresent(other));
    if (isLoginInUse) continue;
    const pupil = restore(leaver, school.now);
    school.set(pupil);
    restored.push(pupil);
  }
  if (restored.length) adjustMode(school);
  return restored;
}
