import { yearsDown, type Names, type PupilDetails } from '../../../basics';
import { isConfirmed, type Enrolment } from '../enrolment';
import type { EnrolmentSet } from '../enrolment-set';
import { closest, hasOtherFirstName, isNamed, isOneName, type Likeness } from './likeness';
import { isSameChild, type Rule } from './verdict';

// Someone comes under a login that is known. Is it the child who had it?

/** The whole rule. `isHere`: that child is enrolled at the school which is asking. */
function ruleUnderKnownLogin(name: Likeness, levelsLower: number, isHere: boolean): Rule {
  if (hasOtherFirstName(name)) return 'other-first-name';
  if (levelsLower >= 2) return 'lower-class';
  if (name === 'near-family-name') return isHere ? 'corrected-name' : 'other-family-name';
  if (name === 'other-family-name') return isHere ? 'new-family-name' : 'other-family-name';
  return 'known-login';
}

/** Every name under which the school has this pupil. */
export function namesAtSchool(pupil: Enrolment): Names[] {
  return [pupil, ...pupil.aliases, ...(pupil.reference && isConfirmed(pupil) ? [pupil.reference] : [])];
}

/** How many levels lower the claim is. The ENT's last word counts too: a list that nobody sends again gets old. */
export function levelsBelow(pupil: Enrolment, { className }: PupilDetails): number {
  const byEnt = isConfirmed(pupil) ? (pupil.reference?.className ?? '') : '';
  return Math.max(yearsDown(pupil.className, className), yearsDown(byEnt, className));
}

/** Compares with what one school knows: its pupil, and the accounts that it has merged into theirs. */
export function ruleAtSchool(enrolments: EnrolmentSet, pupil: Enrolment, claim: PupilDetails): Rule {
  const merged = enrolments.mergedInto(pupil.id).filter(({ uai }) => uai === pupil.uai);
  const name = closest([pupil, ...merged].flatMap(namesAtSchool), claim);
  return ruleUnderKnownLogin(name, levelsBelow(pupil, claim), !pupil.leftAt);
}

/** What the ENT last called the child outranks the school's list, unless the two have one first name. */
function namesByEnt(pupil: Enrolment): Names[] {
  const { reference, aliases } = pupil;
  if (!isNamed(reference)) return [pupil, ...aliases];
  if (!isConfirmed(pupil)) return [reference];
  const heard = [reference, ...aliases];
  return hasOtherFirstName(closest(heard, pupil)) ? heard : [...heard, pupil];
}

/** Compares with an account, given its enrolments. One of them that knows the child is enough. */
export function ruleForAccount(enrolments: Enrolment[], claim: PupilDetails, isHere: boolean): Rule {
  const confirmed = enrolments.filter(isConfirmed);
  // A school that has only listed the login has no say in who the account is.
  const witnesses = confirmed.length ? confirmed : enrolments.filter(({ reference }) => reference);
  const heard = witnesses.filter(({ reference }) => isNamed(reference));
  const rules = (heard.length ? heard : witnesses).map((pupil) => {
    const levelsLower = yearsDown(pupil.reference?.className || pupil.className, claim.className);
    return ruleUnderKnownLogin(closest(namesByEnt(pupil), claim), levelsLower, isHere);
  });
  if (!rules[0] || rules.includes('known-login')) return 'known-login';
  return rules.find(isSameChild) ?? rules[0];
}

/** Compares with the account that a login opens. */
export function ruleForOwner(
  enrolments: EnrolmentSet,
  key: string,
  claim: PupilDetails,
  { isHere, now }: { isHere: boolean; now: number },
): Rule {
  const owners = [...new Set([...enrolments.holdersOf(key), ...enrolments.knownByLogin(key).filter(isConfirmed)])];
  const isTrusted =
    owners.some(({ trustedUntil }) => (trustedUntil ?? 0) > now) &&
    !owners.some(({ reference }) => reference?.firstName);
  return isTrusted ? 'known-login' : ruleForAccount(owners, claim, isHere);
}

const MAX_ALIASES = 8;

/** The pupil's aliases, once these names are known to be theirs too. Mere spellings need none. */
export function aliasesAfter(pupil: Enrolment, names: Names): Names[] {
  const aliases: Names[] = [];
  for (const known of [names, ...namesAtSchool(pupil)].filter(isNamed)) {
    if (!isOneName(closest(aliases, known))) aliases.push({ lastName: known.lastName, firstName: known.firstName });
  }
  const isNews = aliases.length > 1 && aliases.some((alias) => !isOneName(closest(pupil.aliases, alias)));
  return isNews ? aliases.slice(0, MAX_ALIASES) : pupil.aliases;
}
