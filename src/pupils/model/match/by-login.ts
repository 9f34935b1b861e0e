import type { Draft } from '../draft';
import { hasLeft, isConfirmed, isEnrolled, isPresent, type Enrolment } from '../enrolment';
import { acceptsNewFamilyName, ruleAtSchool, ruleForOwner } from './known-names';
import type { Matching } from './matching';
import { NameIndex } from './name-index';
import { accountBehind, accountForListing } from './other-schools';
import { setAsideFor } from './set-aside';
import { isSameChild, type Claim, type Rule, type Verdict } from './verdict';

// The verdicts on claims whose ENT login the school knows.

/** Whether the rule found a name that is not the holder's. A typo in the family name does not count. */
export const showsOtherName = (rule: Rule) => !['known-login', 'corrected-name', 'lower-class'].includes(rule);

/** The rule for a claim that comes under this holder's login. */
export function ruleForHolder({ school, door }: Matching, holder: Enrolment, claim: Claim): Rule {
  const key = claim.login?.loginKey ?? '';
  const rule =
    door.speaker === 'ent' && isConfirmed(holder)
      ? ruleForOwner(school, key, claim, { isEnrolledHere: isEnrolled(holder), now: school.now })
      : ruleAtSchool(school, holder, claim);
  // If this name has an account set aside, a teacher has already undone this change of name. It is not made again.
  const wasUndone = acceptsNewFamilyName(rule) && !!setAsideFor(school, claim);
  return wasUndone ? 'other-family-name' : rule;
}

/** The rest of the verdict, for a rule under a known login. `namesakes` are other pupils who have the claim's name. */
export function findingsForHolder(rule: Rule, holder: Enrolment, namesakes: Enrolment[] = []): Partial<Verdict> {
  // A new family name is accepted, but pointed out, so that a person can still say that it is another child.
  if (rule === 'new-family-name') return { pupil: holder, candidates: [holder, ...namesakes] };
  if (isSameChild(rule)) return { pupil: holder };
  // A command that has no answer keeps the holder, but never brings a leaver back on a doubt.
  return { candidates: [holder, ...namesakes], assumed: hasLeft(holder) ? 'new' : holder };
}

/**
 * The claims whose holder looks like an empty second account of an older pupil.
 *
 * Say that a school changed ENT, and imported the new logins as new pupils. Léa now has her old account, with her
 * results, and an empty one that holds her new login. Importing again with "all logins have changed" must find the old.
 */
function claimsHeldByDuplicates(matching: Matching): Set<Claim> {
  const holders = new Set(matching.claims.map((claim) => matching.holderOf(claim)));
  const unlisted = new NameIndex(matching.pupils.filter((pupil) => !holders.has(pupil)));
  const isHeldByDuplicate = (claim: Claim) => {
    const holder = matching.holderOf(claim);
    if (!holder || matching.school.accountsWithResults.has(holder.id)) return false;
    return unlisted.namesakesOf(claim).some((original) => mayBeDuplicateOf(original, holder));
  };
  return new Set(matching.claims.filter(isHeldByDuplicate));
}

/** A duplicate is newer than the original. It is also from another ENT, or has left while the original has not. */
function mayBeDuplicateOf(original: Enrolment, holder: Enrolment): boolean {
  if (holder.since <= original.since) return false;
  return original.origin !== holder.origin || (hasLeft(holder) && isPresent(original));
}

/** A claim that is not plainly its holder. Its verdict depends on the rest of the list. */
interface UnclearClaim {
  claim: Claim;
  holder: Enrolment;
  rule: Rule;
}

/**
 * Gives a verdict to each claim whose login has a holder. When all logins are said to have changed, it leaves two kinds
 * to `matchByName`: those held by a duplicate, and those whose login has gone from one child to another.
 */
export function matchByLogin(matching: Matching): void {
  const allLoginsChanged = matching.door.logins === 'changed';
  const heldByDuplicates = claimsHeldByDuplicates(matching);
  const unclear: UnclearClaim[] = [];
  for (const claim of matching.claims) {
    const holder = matching.holderOf(claim);
    if (!holder) continue;
    const isHeldByDuplicate = heldByDuplicates.has(claim);
    if (allLoginsChanged && isHeldByDuplicate) continue;

    // After a merge, two logins have one holder. If the list has both, the second is a doubt.
    const rule = matching.isUnmatched(holder) ? ruleForHolder(matching, holder, claim) : 'namesakes';
    const isPlainlyHolder = isSameChild(rule) && !showsOtherName(rule);
    if (isPlainlyHolder) matching.setVerdict(claim, rule, { pupil: holder, hasFormerLogin: isHeldByDuplicate });
    else unclear.push({ claim, holder, rule });
  }
  if (unclear.length) matchUnclearClaims(matching, unclear);
}

/**
 * Looks in the rest of the list, and of the school, for a sign that a login has a new user. Say that `zoe.r` was Zoé
 * Roy's, and comes as Zoé Robert. She has probably not changed her name if the school already has a Zoé Robert, or if
 * the list has Zoé Roy on another line.
 */
function matchUnclearClaims(matching: Matching, unclear: UnclearClaim[]): void {
  const unmatchedPupils = new NameIndex(matching.pupils.filter((pupil) => matching.isUnmatched(pupil)));
  const remainingClaims = new NameIndex(matching.claimsWithoutVerdict());
  for (const { claim, holder, rule } of unclear) {
    const namesakes = unmatchedPupils.namesakesOf(claim).filter((pupil) => pupil !== holder);
    const hasNewUser = showsOtherName(rule) && (namesakes.length > 0 || remainingClaims.namesakesOf(holder).length > 0);
    if (hasNewUser && matching.door.logins === 'changed') continue;

    const finalRule = hasNewUser && rule === 'new-family-name' ? 'other-family-name' : rule;
    const findings = findingsForHolder(finalRule, holder, namesakes);
    matching.setVerdict(claim, finalRule, { ...findings, hasFormerLogin: namesakes.length > 0 });
  }
}

/**
 * When the ENT speaks, the account that the login opens at another school counts too. If Zoé Robert comes to the lycée
 * with the login of the collège's Zoé Roy, a teacher must say whether she is the same child. This replaces the verdict
 * with that doubt, whose only candidate is the collège's enrolment.
 */
export function doubtOtherSchools(matching: Matching): void {
  const { school } = matching;
  for (const verdict of matching.verdicts.values()) {
    const account = accountInDoubt(school, verdict);
    if (!account) continue;
    const enrolments = school.ofAccount(account);
    const elsewhere = enrolments.find((pupil) => pupil.uai !== school.uai && isConfirmed(pupil));
    // If the other school has purged the pupil, a listing remembers whose account it is.
    const candidate = elsewhere ?? enrolments.find(({ reference }) => reference);
    if (candidate) matching.setVerdict(verdict.claim, 'other-family-name-elsewhere', { candidates: [candidate] });
  }
}

/** The account behind the claim's login, if this school does not have it and it may or may not be this child's. */
function accountInDoubt(school: Draft, { claim, rule, holder }: Verdict): string | undefined {
  if (!holder) {
    const key = claim.login?.loginKey ?? '';
    const ownersRule = ruleForOwner(school, key, claim, { isEnrolledHere: false, now: school.now });
    return ownersRule === 'other-family-name' ? school.ownerOf(key) : undefined;
  }
  if (isConfirmed(holder) || !isSameChild(rule)) return undefined;
  const isInDoubt = accountForListing(school, holder, claim, []) === 'doubt';
  return isInDoubt ? accountBehind(school, holder) : undefined;
}
