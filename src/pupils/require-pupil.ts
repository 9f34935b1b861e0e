import { Refusal } from '../basics';
import { hasLeft, isPresent, type Enrolment } from './model';
import { PUPIL_REFUSALS } from './refusals';

/** Refuses anyone but a pupil in the school's lists. */
export function requirePresentPupil(pupil: Enrolment | undefined): Enrolment {
  if (!pupil || !isPresent(pupil)) throw new Refusal(PUPIL_REFUSALS.PUPIL_NOT_FOUND);
  return pupil;
}

export function requirePupilOrLeaver(pupil: Enrolment | undefined): Enrolment {
  if (pupil && hasLeft(pupil)) return pupil;
  return requirePresentPupil(pupil);
}
