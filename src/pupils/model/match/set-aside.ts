import type { PupilDetails } from '../../../basics';
import type { Draft } from '../draft';
import { isEnrolled, sameLogin, type Enrolment } from '../enrolment';
import { ruleAtSchool } from './known-names';
import { isOneName, likenessOf, type Likeness } from './likeness';
import type { Claim } from './verdict';

/**
 * The account that an undoing set aside for the child who came under this very login and name. It is no candidate:
 * the claim is matched as it was before the mistake, and whoever it turns out to be gets those results.
 */
export function setAsideFor(school: Draft, claim: Claim): Enrolment | undefined {
  const { login } = claim;
  if (!login) return undefined;
  const fits = (likeness: Likeness) => isOneName(likeness) || likeness === 'unknown';
  return school.setAside.find((pupil) => sameLogin(pupil, login) && fits(likenessOf(pupil, claim)));
}

/** The enrolled pupil whom the school would take this child for, with no question. */
export function pupilKnownAs(school: Draft, child: PupilDetails & Pick<Enrolment, 'origin' | 'login'>) {
  const hasLogin = (pupil: Enrolment) => isEnrolled(pupil) && !!pupil.loginKey && sameLogin(pupil, child);
  return school.pupils.filter(hasLogin).find((pupil) => ruleAtSchool(school, pupil, child) === 'known-login');
}
