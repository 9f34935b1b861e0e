import type { Names } from '../../../basics';
import { isConfirmed, isEnrolled, isMerged, isSetAside, type Enrolment } from '../enrolment';
import { NameIndex } from './name-index';

// Similar names that pages point out to a teacher. Nothing here gives anyone an account.

const MAX_DUPLICATES_SHOWN = 3;

/** Returns a function that finds, among these people, those who have exactly a name. */
export function namesakeFinder<Person extends Names>(people: Person[]): (names: Names) => Person[] {
  const index = new NameIndex(people);
  return (names) => index.namesakesOf(names);
}

/** Returns a function that finds those who have exactly a name or, if there are none, those who have a near one. */
export function similarNameFinder<Person extends Names>(people: Person[]): (names: Names) => Person[] {
  const index = new NameIndex(people);
  return (names) => index.alike(names);
}

/**
 * The school's other accounts that may be this child's, leavers included, unless a teacher has said that they are not.
 */
export function possibleDuplicates(pupil: Enrolment, schoolsPupils: Enrolment[]): Enrolment[] {
  if (!isEnrolled(pupil)) return [];
  const others = schoolsPupils.filter(
    (other) => other.id !== pupil.id && isConfirmed(other) && !isMerged(other) && !isSetAside(other),
  );
  const alike = new NameIndex(others).alike(pupil);
  const isKnownDistinct = (other: Enrolment) =>
    pupil.distinctFrom.includes(other.id) || other.distinctFrom.includes(pupil.id);
  return alike.filter((other) => !isKnownDistinct(other)).slice(0, MAX_DUPLICATES_SHOWN);
}
