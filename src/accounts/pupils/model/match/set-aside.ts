import type { Draft } from '../draft';
import { sameLogin, type Enrolment } from '../enrolment';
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
