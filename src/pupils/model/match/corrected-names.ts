import type { Names } from '../../../basics';
import { isLocal, type Enrolment } from '../enrolment';
import { MAX_ALIASES } from './known-names';
import { nameKey } from './likeness';
import type { Claim } from './verdict';

// A file says "Dupond Lea", and a teacher corrects that to "Dupont Léa". A local pupil is known by name alone, so
// "Dupond Lea" stays among her aliases. The same file then finds her again, and leaves the correction as it is.

const isSpeltAlike = (left: Names, right: Names) =>
  left.lastName === right.lastName && left.firstName === right.firstName;

/** The pupil, once a person has given them their present name in place of `formerName`. */
export function rememberCorrection(pupil: Enrolment, formerName?: Names): Enrolment {
  // A name with no first name would be any sibling's too.
  if (!formerName?.firstName || !isLocal(pupil) || isSpeltAlike(formerName, pupil)) return pupil;
  const { lastName, firstName } = formerName;
  const earlier = pupil.aliases.filter((alias) => !isSpeltAlike(alias, pupil));
  const isKnown = earlier.some((alias) => isSpeltAlike(alias, formerName));
  // The oldest is kept in any case, since it is the one that the file has.
  const aliases = isKnown ? earlier : [...earlier.slice(0, MAX_ALIASES - 1), { lastName, firstName }];
  return { ...pupil, aliases };
}

/** Whether the claim has a name that a person has since corrected. The pupil then keeps their present one. */
export function hasNameBeforeCorrection(pupil: Enrolment, claim: Claim): boolean {
  if (!isLocal(pupil) || !pupil.aliases.length || claim.writtenAs) return false;
  // If only an accent was corrected, only the very same spelling is the one before the correction.
  const hasPresentName = nameKey(claim) === nameKey(pupil);
  return pupil.aliases.some((alias) =>
    hasPresentName ? isSpeltAlike(alias, claim) : nameKey(alias) === nameKey(claim),
  );
}
