import { hasLeft, isConfirmed, isEnrolled, isPresent, type Enrolment } from '../enrolment';
import { ruleAtSchool, ruleForOwner } from './known-names';
import type { Matching } from './matching';
import { NameIndex } from './name-index';
import { accountBehind, accountForListed } from './other-schools';
import { setAsideFor } from './set-aside';
import { isSameChild, type Claim, type Rule, type Verdict } from './verdict';

/** Whether a rule found another name than the holder's, rather than a correction or another class. */
export const bearsOtherName = (rule: Rule) => !['known-login', 'corrected-name', 'lower-class'].includes(rule);

/** The rule for a claim that comes under this pupil's login. */
export function ruleUnderLogin({ school, door }: Matching, holder: Enrolment, claim: Claim): Rule {
  const key = claim.login?.loginKey ?? '';
  const rule =
    door.speaker === 'ent' && isConfirmed(holder)
      ? ruleForOwner(school, key, claim, { isHere: isEnrolled(holder), now: school.now })
      : ruleAtSchool(school, holder, claim);
  // A teacher has already taken this change of name back.
  const wasUndone = isSameChild(rule) && rule !== 'known-login' && setAsideFor(school, claim);
  return wasUndone ? 'other-family-name' : rule;
}

/** What a rule under a known login gives. A command takes a doubt for the holder, but never brings back a leaver. */
export function foundUnderLogin(rule: Rule, holder: Enrolment, namesakes: Enrolment[] = []): Partial<Verdict> {
  if (rule === 'new-family-name') return { pupil: holder, candidates: [holder, ...namesakes] };
  if (isSameChild(rule)) return { pupil: holder };
  return { candidates: [holder, ...namesakes], assumed: hasLeft(holder) ? 'new' : holder };
}

/**
 * An earlier import of these logins may have opened a second, empty account for each pupil: from another ENT, or since
 * removed. Returns the claims whose holder is such an account, and whose first account can still take its place.
 */
function heldByDuplicates(matching: Matching): Set<Claim> {
  const holders = new Set(matching.claims.map((claim) => matching.holderOf(claim)));
  const unlisted = new NameIndex(matching.pupils.filter((pupil) => !holders.has(pupil)));
  return new Set(
    matching.claims.filter((claim) => {
      const holder = matching.holderOf(claim);
      if (!holder || matching.school.withResults.has(holder.id)) return false;
      const isOriginal = (first: Enrolment) =>
        first.since < holder.since && (first.origin !== holder.origin || (hasLeft(holder) && isPresent(first)));
      return unlisted.namesakesOf(claim).some(isOriginal);
    }),
  );
}

/** Rules on the claims whose ENT login the school knows. It leaves to their names those whose login was given again. */
export function matchByLogin(matching: Matching): void {
  const haveChanged = matching.door.logins === 'changed';
  const duplicates = heldByDuplicates(matching);
  const unsettled: { claim: Claim; holder: Enrolment; rule: Rule }[] = [];
  for (const claim of matching.claims) {
    const holder = matching.holderOf(claim);
    if (!holder || (haveChanged && duplicates.has(claim))) continue;
    const rule = matching.isFree(holder) ? ruleUnderLogin(matching, holder, claim) : 'namesakes';
    if (isSameChild(rule) && !bearsOtherName(rule))
      matching.rule(claim, rule, { pupil: holder, hasFormerLogin: duplicates.has(claim) });
    else unsettled.push({ claim, holder, rule });
  }
  if (!unsettled.length) return;

  const freePupils = new NameIndex(matching.pupils.filter((pupil) => matching.isFree(pupil)));
  const openClaims = new NameIndex(matching.open);
  for (const { claim, holder, rule } of unsettled) {
    const namesakes = freePupils.namesakesOf(claim).filter((pupil) => pupil !== holder);
    // When all logins change, one may be given again: the list then shows where its former holder, or its new one, was.
    const isGivenAgain = bearsOtherName(rule) && (namesakes.length > 0 || openClaims.namesakesOf(holder).length > 0);
    if (haveChanged && isGivenAgain) continue;
    // So a new family name is no longer enough when the list, or the school, has each name apart.
    const final = rule === 'new-family-name' && isGivenAgain ? 'other-family-name' : rule;
    matching.rule(claim, final, { ...foundUnderLogin(final, holder, namesakes), hasFormerLogin: namesakes.length > 0 });
  }
}

/**
 * When the ENT speaks, an account that another school has under this login counts too. If only its family name differs
 * from the claim's, a teacher must say whether it is the same child. Its enrolment there is then the one candidate.
 */
export function doubtOtherSchools(matching: Matching): void {
  const { school } = matching;
  for (const { claim, rule, holder } of matching.verdicts.values()) {
    const key = claim.login?.loginKey ?? '';
    let account: string | undefined;
    if (!holder) {
      const ownersRule = ruleForOwner(school, key, claim, { isHere: false, now: school.now });
      if (ownersRule === 'other-family-name') account = school.ownerOf(key);
    } else if (!isConfirmed(holder) && isSameChild(rule) && accountForListed(school, holder, claim, []) === 'doubt')
      account = accountBehind(school, holder);
    const enrolments = school.ofAccount(account ?? '');
    const elsewhere = enrolments.find((pupil) => pupil.uai !== school.uai && isConfirmed(pupil));
    const candidate = elsewhere ?? enrolments.find(({ reference }) => reference);
    if (candidate) matching.rule(claim, 'other-family-name-elsewhere', { candidates: [candidate] });
  }
}
