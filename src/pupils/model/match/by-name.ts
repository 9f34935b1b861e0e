import { groupBy } from '../../../basics';
import { isPresent, type Enrolment } from '../enrolment';
import { ruleForHolder, showsOtherName } from './by-login';
import { likenessOf } from './likeness';
import type { Matching } from './matching';
import { groupByName, NameIndex } from './name-index';
import { MAX_CANDIDATES, type Claim } from './verdict';

// The verdicts on claims whose ENT login the school does not know. Such a claim may be a new child, or a pupil who has
// a new login. A name alone gives `same` only when someone has said that all logins have changed.

/**
 * The pupils whose exact name is not enough, because another claim has a near name and a class that fits better.
 *
 * Say that Léa Dupont's class becomes the 5e A, and the list has a Léa Dupont in 6e B and a Léa Dupond in 5e A. The
 * first may be a new child and the second a typo, so a person is asked.
 */
export function contestedPupils(matching: Matching, pupils: NameIndex<Enrolment>, claims: Claim[]): Set<Enrolment> {
  const claimsByName = new NameIndex(claims);
  const contested = new Set<Enrolment>();
  const claimsWithNoNamesake = claims.filter((claim) => !pupils.namesakesOf(claim).length);
  for (const nearClaim of claimsWithNoNamesake) {
    for (const pupil of pupils.alike(nearClaim)) {
      const fitOf = (claim: Claim) => matching.classMoves.fit(pupil, claim);
      const exactClaims = claimsByName.namesakesOf(pupil);
      if (exactClaims.length && exactClaims.every((exact) => fitOf(exact) < fitOf(nearClaim))) contested.add(pupil);
    }
  }
  return contested;
}

/**
 * Gives its verdict to a claim that only a name, exact or near, ties to the `alike` pupils. It is a doubt if one of
 * them is missing, which means that they no longer come. Otherwise it is a new child.
 */
export function matchAmongAlike(
  matching: Matching,
  claim: Claim,
  alike: Enrolment[],
  isMissing = (pupil: Enrolment) => matching.noLongerComes(pupil, claim),
): void {
  // If Léa Roy still comes, she is not worth pointing out when Léo Roy arrives.
  const candidates = alike.filter((pupil) => isMissing(pupil) || likenessOf(pupil, claim) !== 'near-first-name');
  const hasFormerLogin = candidates.some((pupil) => likenessOf(pupil, claim) === 'same');
  if (candidates.some(isMissing)) {
    matching.setVerdict(claim, 'name-of-missing-pupil', { candidates, assumed: 'new', hasFormerLogin });
  } else if (candidates.length) {
    matching.setVerdict(claim, 'name-of-present-pupil', { candidates, hasFormerLogin });
  } else {
    matching.setVerdict(claim, 'stranger');
  }
}

/** `pupils` are those whom a new login may belong to. `displaced` are the holders whose login now has another name. */
function possibleUsersOfNewLogins(matching: Matching): { pupils: Enrolment[]; displaced: Set<Enrolment> } {
  const keepingTheirLogin = new Set<Enrolment>();
  const displaced = new Set<Enrolment>();
  for (const claim of matching.claims) {
    const holder = matching.holderOf(claim);
    if (!holder || !matching.isUnmatched(holder)) continue;
    if (showsOtherName(ruleForHolder(matching, holder, claim))) displaced.add(holder);
    else keepingTheirLogin.add(holder);
  }

  const { trustsSignInsSince = Infinity } = matching.door;
  const origin = matching.claims[0]?.login?.origin;
  const hasSignedInLately = (pupil: Enrolment) =>
    isPresent(pupil) && !!pupil.loginKey && pupil.origin === origin && (pupil.lastSignInAt ?? 0) >= trustsSignInsSince;
  const mayNeedLogin = (pupil: Enrolment) => displaced.has(pupil) || !keepingTheirLogin.has(pupil);
  const pupils = matching.pupils.filter(
    (pupil) => matching.isUnmatched(pupil) && mayNeedLogin(pupil) && !hasSignedInLately(pupil),
  );
  return { pupils, displaced };
}

/** Among claims and pupils of one name, pairs those who are the only claim and the only pupil of their class. */
function pairAloneInClass(claims: Claim[], namesakes: Enrolment[]): Map<Claim, Enrolment> {
  const pupilsByClass = groupBy(namesakes.filter(isPresent), ({ className }) => className);
  const pairs = new Map<Claim, Enrolment>();
  for (const [className, [claim, ...otherClaims]] of groupBy(claims, (one) => one.className)) {
    const [pupil, ...otherPupils] = pupilsByClass.get(className) ?? [];
    if (claim && pupil && !otherClaims.length && !otherPupils.length) pairs.set(claim, pupil);
  }
  return pairs;
}

/**
 * When all logins change, tells namesakes apart by their class: the Léa Roy of 6e A, and the Léa Roy of 4e B. That is
 * safe if the list shows that pupils stay in their classes. If it shows nothing, every namesake must find a pair.
 */
function matchNamesakesByClass(matching: Matching, pupils: NameIndex<Enrolment>): void {
  for (const claims of groupByName(matching.claimsWithoutVerdict())) {
    const namesakes = claims[0] ? pupils.namesakesOf(claims[0]) : [];
    const isOneToOne = claims.length === 1 && namesakes.length === 1;
    if (!namesakes.length || isOneToOne) continue;

    const pairs = pairAloneInClass(claims, namesakes);
    const { year } = matching.classMoves;
    const pairsEveryone = pairs.size === claims.length && pairs.size === namesakes.length;
    const isSafe = year === 'same' || (!year && pairsEveryone);
    if (!isSafe) continue;

    for (const [claim, pupil] of pairs) {
      const candidates = [pupil, ...pupils.namesakesOf(claim).filter((other) => other !== pupil)];
      matching.setVerdict(claim, 'only-namesake', { pupil, candidates, hasFormerLogin: true });
    }
  }
}

/** For each pupil who has exactly the name of some claims, how many such claims there are. */
function countExactClaims(claims: Claim[], pupils: NameIndex<Enrolment>): Map<Enrolment, number> {
  const counts = new Map<Enrolment, number>();
  for (const claim of claims) {
    const namesakes = pupils.namesakesOf(claim).slice(0, MAX_CANDIDATES);
    for (const pupil of namesakes) counts.set(pupil, (counts.get(pupil) ?? 0) + 1);
  }
  return counts;
}

/** Gives a verdict to every claim that `matchByLogin` has left. */
export function matchByName(matching: Matching): void {
  const { logins } = matching.door;
  const claims = matching.claimsWithoutVerdict();
  if (!claims.length) return;

  const { pupils, displaced } = possibleUsersOfNewLogins(matching);
  const index = new NameIndex(pupils);
  const exactClaimCounts = countExactClaims(claims, index);
  const contested = pupils.length ? contestedPupils(matching, index, claims) : new Set<Enrolment>();
  if (logins === 'changed') matchNamesakesByClass(matching, index);

  for (const claim of matching.claimsWithoutVerdict()) {
    const isMissing = (pupil: Enrolment) => displaced.has(pupil) || matching.noLongerComes(pupil, claim);
    const namesakes = index.namesakesOf(claim);
    if (!namesakes.length) {
      // A pupil whose exact name is on another line is left to that line, unless they are contested.
      const near = index.alike(claim).filter((pupil) => !exactClaimCounts.has(pupil) || contested.has(pupil));
      matchAmongAlike(matching, claim, near, isMissing);
      continue;
    }

    const candidates = namesakes.slice(0, MAX_CANDIDATES).filter((pupil) => matching.isUnmatched(pupil));
    const [pupil] = candidates;
    if (!pupil || !logins) {
      matchAmongAlike(matching, claim, candidates, isMissing);
      continue;
    }

    // The claim has a pupil's exact name, and someone has said whether logins have changed.
    const findings = { candidates, hasFormerLogin: true };
    const isAmbiguous = candidates.length > 1 || exactClaimCounts.get(pupil) !== 1 || contested.has(pupil);
    if (logins === 'kept') matching.setVerdict(claim, 'name-under-other-login', findings);
    else if (isAmbiguous) matching.setVerdict(claim, 'namesakes', findings);
    else if (matching.isUnlikelyMove(pupil, claim)) matching.setVerdict(claim, 'unlikely-move', findings);
    else matching.setVerdict(claim, 'only-namesake', { ...findings, pupil });
  }
}
