import { groupBy } from '../../../basics';
import { isPresent, type Enrolment } from '../enrolment';
import { bearsOtherName, ruleUnderLogin } from './by-login';
import { likenessOf } from './likeness';
import type { Matching } from './matching';
import { groupByName, NameIndex } from './name-index';
import { MAX_CANDIDATES, type Claim } from './verdict';

/**
 * The pupils whose very name is one claim's, while another claim has nearly their name and a likelier class. The first
 * may be a newcomer and the second a slip, so neither is taken without asking.
 */
export function contestedAmong(matching: Matching, pupils: NameIndex<Enrolment>, claims: Claim[]): Set<Enrolment> {
  const claimed = new NameIndex(claims);
  const contested = new Set<Enrolment>();
  for (const claim of claims.filter((one) => !pupils.namesakesOf(one).length)) {
    for (const pupil of pupils.alike(claim)) {
      const exact = claimed.namesakesOf(pupil);
      const fit = (one: Claim) => matching.progress.fit(pupil, one);
      if (exact.length && exact.every((rival) => fit(rival) < fit(claim))) contested.add(pupil);
    }
  }
  return contested;
}

/**
 * Rules on a claim that has the name, or nearly, of these pupils, and nothing else to tie it to them. `isMissing` says
 * which of them no longer come. Without that evidence it is a new child, and only the same first name is pointed out.
 */
export function ruleOnAlike(
  matching: Matching,
  claim: Claim,
  alike: Enrolment[],
  isMissing = (pupil: Enrolment) => matching.noLongerComes(pupil, claim),
): void {
  const candidates = alike.filter((pupil) => isMissing(pupil) || likenessOf(pupil, claim) !== 'near-first-name');
  const hasFormerLogin = candidates.some((pupil) => likenessOf(pupil, claim) === 'same');
  if (candidates.some(isMissing))
    matching.rule(claim, 'name-of-missing-pupil', { candidates, assumed: 'new', hasFormerLogin });
  else if (candidates.length) matching.rule(claim, 'name-of-present-pupil', { candidates, hasFormerLogin });
  else matching.rule(claim, 'stranger');
}

/** The pupils whom a new login may belong to, and among them those whose own login now bears another name. */
function unaccountedFor(matching: Matching): { pupils: Enrolment[]; ousted: Set<Enrolment> } {
  const holders = new Set<Enrolment>();
  const ousted = new Set<Enrolment>();
  for (const claim of matching.claims) {
    const holder = matching.holderOf(claim);
    if (!holder || !matching.isFree(holder)) continue;
    holders.add(holder);
    if (bearsOtherName(ruleUnderLogin(matching, holder, claim))) ousted.add(holder);
  }
  const { trustsSignInsSince = Infinity } = matching.door;
  const origin = matching.claims[0]?.login?.origin;
  const hasComeLately = (pupil: Enrolment) =>
    isPresent(pupil) && !!pupil.loginKey && pupil.origin === origin && (pupil.lastSignInAt ?? 0) >= trustsSignInsSince;
  const pupils = matching.pupils.filter(
    (pupil) => matching.isFree(pupil) && (ousted.has(pupil) || !holders.has(pupil)) && !hasComeLately(pupil),
  );
  return { pupils, ousted };
}

/**
 * Namesakes who are each alone in their class, on both sides. That is sure if the list shows that classes stay as they
 * are, or if it leaves no claim and no namesake over.
 */
function pairedByClass(matching: Matching, pupils: NameIndex<Enrolment>): Map<Claim, Enrolment> {
  const paired = new Map<Claim, Enrolment>();
  for (const claims of groupByName(matching.open)) {
    const namesakes = claims[0] ? pupils.namesakesOf(claims[0]) : [];
    if (!namesakes.length || claims.length + namesakes.length === 2) continue;
    const classmates = groupBy(namesakes.filter(isPresent), ({ className }) => className);
    const pairs = [...groupBy(claims, ({ className }) => className)].flatMap(([className, [claim, ...others]]) => {
      const [pupil, ...rivals] = classmates.get(className) ?? [];
      return claim && pupil && !others.length && !rivals.length ? [[claim, pupil] as const] : [];
    });
    const { year } = matching.progress;
    const leavesNone = pairs.length === claims.length && pairs.length === namesakes.length;
    if (year === 'same' || (!year && leavesNone)) for (const [claim, pupil] of pairs) paired.set(claim, pupil);
  }
  return paired;
}

/** Rules on the claims that their ENT login has not settled. A name alone moves an account only if logins have changed. */
export function matchByName(matching: Matching): void {
  const { open, door } = matching;
  if (!open.length) return;
  const { pupils, ousted } = unaccountedFor(matching);
  const index = new NameIndex(pupils);
  const claimsOn = groupBy(
    open.flatMap((claim) => index.namesakesOf(claim).slice(0, MAX_CANDIDATES)),
    (pupil) => pupil,
  );
  const contested = contestedAmong(matching, index, pupils.length ? open : []);
  const paired = door.logins === 'changed' ? pairedByClass(matching, index) : new Map<Claim, Enrolment>();
  for (const [claim, pupil] of paired) {
    const candidates = [pupil, ...index.namesakesOf(claim).filter((other) => other !== pupil)];
    matching.rule(claim, 'only-namesake', { pupil, candidates, hasFormerLogin: true });
  }

  for (const claim of matching.open) {
    const isMissing = (pupil: Enrolment) => ousted.has(pupil) || matching.noLongerComes(pupil, claim);
    const namesakes = index.namesakesOf(claim);
    if (!namesakes.length) {
      const near = index.alike(claim).filter((pupil) => !claimsOn.has(pupil) || contested.has(pupil));
      ruleOnAlike(matching, claim, near, isMissing);
      continue;
    }
    const candidates = namesakes.slice(0, MAX_CANDIDATES).filter((pupil) => matching.isFree(pupil));
    const [pupil] = candidates;
    const found = { candidates, hasFormerLogin: true };
    if (!pupil || !door.logins) ruleOnAlike(matching, claim, candidates, isMissing);
    else if (door.logins === 'kept') matching.rule(claim, 'name-under-other-login', found);
    else if (candidates.length > 1 || claimsOn.get(pupil)?.length !== 1 || contested.has(pupil))
      matching.rule(claim, 'namesakes', found);
    else if (matching.isUnlikelyMove(pupil, claim)) matching.rule(claim, 'unlikely-move', found);
    else matching.rule(claim, 'only-namesake', { ...found, pupil });
  }
}
