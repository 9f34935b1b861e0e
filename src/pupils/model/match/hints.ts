import type { Names } from '../../../basics';
import { isConfirmed, isEnrolled, isMerged, isSetAside, type Enrolment } from '../enrolment';
import { NameIndex } from './name-index';

// Likenesses that pages point out. None of them gives anyone an account.

const MAX_LOOKALIKES = 3;

/** Returns what finds, among these people, those who have someone's very name. */
export function namesakesAmong<Person extends Names>(people: Person[]): (names: Names) => Person[] {
  const index = new NameIndex(people);
  return (names) => index.namesakesOf(names);
}

/** Returns what finds those who have someone's very name or, failing any, nearly that name. */
export function alikeAmong<Person extends Names>(people: Person[]): (names: Names) => Person[] {
  const index = new NameIndex(people);
  return (names) => index.alike(names);
}

/** The school's other accounts that may be this child's, leavers included, unless a teacher has said that they are not. */
export function possibleDuplicates(pupil: Enrolment, school: Enrolment[]): Enrolment[] {
  if (!isEnrolled(pupil)) return [];
  const areDistinct = (other: Enrolment) =>
    pupil.distinctFrom.includes(other.id) || other.distinctFrom.includes(pupil.id);
  const others = school.filter(
    (other) => other.id !== pupil.id && isConfirmed(other) && !isMerged(other) && !isSetAside(other),
  );
  const alike = new NameIndex(others).alike(pupil);
  return alike.filter((other) => !areDistinct(other)).slice(0, MAX_LOOKALIKES);
}
