import { accountOf, subjectOf, type Change, type Enrolment } from './model';

/** The enrolments as they were before these changes, without those that did not exist yet. */
export function enrolmentsBefore(changes: Change[]): Enrolment[] {
  return changes.map(({ before }) => before).filter((pupil) => pupil !== null);
}

/** The enrolments as these changes leave them, without those that are removed. */
export function enrolmentsAfter(changes: Change[]): Enrolment[] {
  return changes.map(({ after }) => after).filter((pupil) => pupil !== null);
}

/** The changes to one school's own enrolments. An action may also change those of other schools. */
export function changesAtSchool<OneChange extends Change>(uai: string, changes: OneChange[]): OneChange[] {
  return changes.filter((change) => subjectOf(change).uai === uai);
}

/** The ids of these enrolments' accounts, and of the accounts that they were merged into. An id may come twice. */
export function accountsConcerned(enrolments: Enrolment[]): string[] {
  return enrolments.flatMap((pupil) => [pupil.id, accountOf(pupil)]);
}

export function enrolmentIdsOf(enrolments: Enrolment[]): string[] {
  return enrolments.map(({ enrolmentId }) => enrolmentId);
}
