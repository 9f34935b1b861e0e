import type { Names } from '../../../basics';
import { isLocal, type Enrolment } from '../enrolment';
import type { EnrolmentSet } from '../enrolment-set';
import { MAX_ALIASES } from './known-names';
import { nameKey } from './likeness';
import type { Claim } from './verdict';

// A file says "Dupond Lea", and a teacher corrects that to "Dupont Léa". A local pupil is known by name alone, so
// "Dupond Lea" stays among her aliases. The same file then finds her again, and leaves the correction as it is.
// Merging the account of "Dupond Lea" into that of "Dupont Léa" is a correction too.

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

/** The names that a local pupil had until a person corrected them, or merged the accounts that had them into theirs. */
export function formerNamesOf(school: EnrolmentSet, pupil: Enrolment): Names[] {
  if (!isLocal(pupil)) return [];
  const merged = school.mergedInto(pupil.id).filter(({ uai }) => uai === pupil.uai);
  const names = [...pupil.aliases, ...merged.flatMap((account) => [account, ...account.aliases])];
  return names.filter(({ firstName }) => firstName);
}

/** Whether the claim has a name that a person has since corrected. The pupil then keeps their present one. */
export function hasNameBeforeCorrection(school: EnrolmentSet, pupil: Enrolment, claim: Claim): boolean {
  const formerNames = formerNamesOf(school, pupil);
  if (!formerNames.length || claim.writtenAs) return false;
  // If only an accent was corrected, only the very same spelling is the one before the correction.
  const hasPresentName = nameKey(claim) === nameKey(pupil);
  return formerNames.some((name) => (hasPresentName ? isSpeltAlike(name, claim) : nameKey(name) === nameKey(claim)));
}
