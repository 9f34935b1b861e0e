import { yearsDown, type Names, type PupilDetails } from '../../../basics';
import { isConfirmed, isLocal, type Enrolment } from '../enrolment';
import type { EnrolmentSet } from '../enrolment-set';
import { closestLikeness, hasOtherFirstName, isKnownName, isNamed, type Likeness } from './likeness';
import { isSameChild, type Rule } from './verdict';

// Someone comes under a login that is known. Are they the child who had it? An ENT gives a login again once its user
// has gone, so the login alone does not tell.

/** A child may repeat a year, or be put one level too high by mistake. Two levels lower suggests a younger child. */
export const SUSPECT_LEVELS_DOWN = 2;

/** `isEnrolledHere`: the child who had the login is still at the school that is asking. */
interface Whereabouts {
  isEnrolledHere: boolean;
}

/**
 * The rule under a known login. The first line that fits decides.
 *
 * If Zoé Roy is still enrolled and comes as Zoé Blanc, she has changed her family name. If she has left, Zoé Blanc may
 * be a newcomer who was given her login.
 */
function ruleUnderKnownLogin(likeness: Likeness, levelsDown: number, { isEnrolledHere }: Whereabouts): Rule {
  if (hasOtherFirstName(likeness)) return 'other-first-name';
  if (levelsDown >= SUSPECT_LEVELS_DOWN) return 'lower-class';
  if (likeness === 'near-family-name') return isEnrolledHere ? 'corrected-name' : 'other-family-name';
  if (likeness === 'other-family-name') return isEnrolledHere ? 'new-family-name' : 'other-family-name';
  return 'known-login';
}

/** Whether the rule accepts the child under a family name that is not yet known to be theirs. */
export const acceptsNewFamilyName = (rule: Rule) => isSameChild(rule) && rule !== 'known-login';

/** Every name that the school has for this pupil. A listing's reference is left out: it may be another child's. */
export function namesAtSchool(pupil: Enrolment): Names[] {
  const names = [pupil, ...pupil.aliases];
  if (pupil.reference && isConfirmed(pupil)) names.push(pupil.reference);
  return names;
}

/**
 * How many levels lower the claim is than the pupil. The class that the ENT last sent counts too, because the school's
 * list may be years old.
 */
export function levelsBelow(pupil: Enrolment, { className }: PupilDetails): number {
  const classByEnt = isConfirmed(pupil) ? (pupil.reference?.className ?? '') : '';
  return Math.max(yearsDown(pupil.className, className), yearsDown(classByEnt, className));
}

/** Compares a claim with what one school knows: its pupil, and the accounts that it has merged into theirs. */
export function ruleAtSchool(enrolments: EnrolmentSet, pupil: Enrolment, claim: PupilDetails): Rule {
  const merged = enrolments.mergedInto(pupil.id).filter(({ uai }) => uai === pupil.uai);
  // A local pupil's aliases are names that were wrong, so they vouch for nobody.
  const knownNames = [pupil, ...merged].flatMap((one) => (isLocal(one) ? [one] : namesAtSchool(one)));
  const likeness = closestLikeness(knownNames, claim);
  return ruleUnderKnownLogin(likeness, levelsBelow(pupil, claim), { isEnrolledHere: !pupil.leftAt });
}

/** Whether the school's list has another child's name than the ENT last sent for this account. */
export function listsAnotherChild(listed: Names, reference: Names, aliases: Names[]): boolean {
  return hasOtherFirstName(closestLikeness([reference, ...aliases], listed));
}

/**
 * The names under which the account may be opened. The ENT is believed before the school's list: if the ENT last sent
 * Ana and a file has since written Hugo, only Ana gets in.
 */
function namesOfAccount(pupil: Enrolment): Names[] {
  const { reference, aliases } = pupil;
  if (!isNamed(reference)) return [pupil, ...aliases];
  if (!isConfirmed(pupil)) return [reference];
  const accepted = [reference, ...aliases];
  return listsAnotherChild(pupil, reference, aliases) ? accepted : [...accepted, pupil];
}

/** Of an account's enrolments, those that can say whose account it is. */
function enrolmentsToBelieve(enrolments: Enrolment[]): Enrolment[] {
  const confirmed = enrolments.filter(isConfirmed);
  // A listing counts only when no school has the account any more, and it remembers whose account that was.
  const informed = confirmed.length ? confirmed : enrolments.filter(({ reference }) => reference);
  const namedByEnt = informed.filter(({ reference }) => isNamed(reference));
  return namedByEnt.length ? namedByEnt : informed;
}

/** Compares a claim with an account, given its enrolments. It is enough that one of them recognises the child. */
export function ruleForAccount(enrolments: Enrolment[], claim: PupilDetails, whereabouts: Whereabouts): Rule {
  const rules = enrolmentsToBelieve(enrolments).map((pupil) => {
    const likeness = closestLikeness(namesOfAccount(pupil), claim);
    const levelsDown = yearsDown(pupil.reference?.className || pupil.className, claim.className);
    return ruleUnderKnownLogin(likeness, levelsDown, whereabouts);
  });
  const [firstRule] = rules;
  // With no enrolment to believe, nothing speaks against the claim.
  if (!firstRule || rules.includes('known-login')) return 'known-login';
  return rules.find(isSameChild) ?? firstRule;
}

/** Compares a claim with the account that a login opens. */
export function ruleForOwner(
  enrolments: EnrolmentSet,
  key: string,
  claim: PupilDetails,
  { isEnrolledHere, now }: Whereabouts & { now: number },
): Rule {
  // The second list adds the account that was kept, when the login is that of a merged one.
  const ofOwner = [
    ...new Set([...enrolments.confirmedWithKey(key), ...enrolments.holdersAtEachSchool(key).filter(isConfirmed)]),
  ];
  const isTrusted = ofOwner.some(({ trustedUntil }) => (trustedUntil ?? 0) > now);
  if (isTrusted && !ofOwner.some(({ reference }) => reference?.firstName)) return 'known-login';
  return ruleForAccount(ofOwner, claim, { isEnrolledHere });
}

export const MAX_ALIASES = 8;

/**
 * The pupil's aliases, once these names are known to be theirs too. If Sacha Roy is also Alexandre Volkov, both names
 * are aliases, so that both still count whichever one a file writes. Another spelling of a known name adds none.
 */
export function aliasesAfter(pupil: Enrolment, names: Names): Names[] {
  const distinct: Names[] = [];
  for (const { lastName, firstName } of [names, ...namesAtSchool(pupil)].filter(isNamed)) {
    const name = { lastName, firstName };
    if (!isKnownName(distinct, name)) distinct.push(name);
  }
  const needsNewAlias = distinct.length > 1 && distinct.some((name) => !isKnownName(pupil.aliases, name));
  return needsNewAlias ? distinct.slice(0, MAX_ALIASES) : pupil.aliases;
}
