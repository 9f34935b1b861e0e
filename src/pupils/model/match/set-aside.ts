import type { PupilDetails } from '../../../basics';
import type { Draft } from '../draft';
import { isEnrolled, isSameLogin, type Enrolment, type WrittenLogin } from '../enrolment';
import { ruleAtSchool } from './known-names';
import { isOneName, likenessOf } from './likeness';
import type { Claim } from './verdict';

// A teacher took Léo for Léa, and has undone that. What Léo earned meanwhile is on an account that is set aside, under
// his login and name. These two functions bring Léo and that account together again, starting from either.

/**
 * The account that was set aside for the child who has this claim's login and name. It is never a candidate: the claim
 * is matched as it was before the mistake, and whoever it turns out to be then gets those results.
 */
export function setAsideFor(school: Draft, claim: Claim): Enrolment | undefined {
  const { login } = claim;
  if (!login) return undefined;
  const mayHaveThisName = (pupil: Enrolment) => {
    const likeness = likenessOf(pupil, claim);
    return isOneName(likeness) || likeness === 'unknown';
  };
  return school.setAside.find((pupil) => isSameLogin(pupil, login) && mayHaveThisName(pupil));
}

/** The enrolled pupil who has this login and these names, and whom the school would recognise with no question. */
export function pupilKnownAs(school: Draft, child: PupilDetails & WrittenLogin): Enrolment | undefined {
  const hasLogin = (pupil: Enrolment) => isEnrolled(pupil) && !!pupil.loginKey && isSameLogin(pupil, child);
  return school.pupils.filter(hasLogin).find((pupil) => ruleAtSchool(school, pupil, child) === 'known-login');
}
