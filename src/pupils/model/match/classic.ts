import { groupBy, type Names, type PupilDetails } from '../../../basics';
import { hasLeft, isPresent, type Enrolment } from '../enrolment';
import { findingsForHolder } from './by-login';
import { contestedPupils, matchAmongAlike } from './by-name';
import { formerNamesOf } from './corrected-names';
import { ruleAtSchool } from './known-names';
import { hasOtherFirstName, likenessOf } from './likeness';
import type { Matching } from './matching';
import { groupByName, NameIndex } from './name-index';
import { MAX_CANDIDATES, type Claim } from './verdict';

/**
 * Gives a verdict to every claim of a classic list. It tries SIECLE's id, then the connector's login, then the exact
 * name or one from before a correction, then near names. Each step takes the claims that the previous ones have left.
 */
export function matchClassic(matching: Matching): void {
  matchBySiecleId(matching);
  matchByLocalLogin(matching);

  const pupils = pupilsToMatchByName(matching);
  const index = new NameIndex(pupils);
  const contested = contestedPupils(matching, index, matching.claimsWithoutVerdict());
  const findByFormerName = formerNameFinder(matching, pupils);
  const findPupils: FindPupils = (names, lineCount) => {
    const namesakes = index.namesakesOf(names);
    // A name that a pupil has now, even a leaver, comes before one that another pupil used to have.
    const found = namesakes.length < lineCount ? [...namesakes, ...findByFormerName(names)] : namesakes;
    return found.filter((pupil) => matching.isUnmatched(pupil));
  };
  matchByExactName(matching, findPupils, contested);
  matchCorrectedLines(matching, findPupils);
  matchByNearName(matching, pupils, contested);
}

function matchBySiecleId(matching: Matching): void {
  const withId = matching.pupils.filter(({ siecleId }) => siecleId);
  const bySiecleId = new Map(withId.map((pupil) => [pupil.siecleId, pupil]));
  for (const claim of matching.claims) {
    const pupil = bySiecleId.get(claim.siecleId ?? '');
    if (pupil) matching.setVerdict(claim, 'known-siecle-id', { pupil });
  }
}

function matchByLocalLogin(matching: Matching): void {
  const claimsByHolder = groupBy(matching.claimsWithoutVerdict(), (claim) => matching.holderOf(claim));
  for (const [holder, [claim, ...copies]] of claimsByHolder) {
    // A login on several lines means that a row was copied to add a pupil. The names then decide.
    if (!holder || !claim || copies.length) continue;
    // The class is left out. The connector never gives a login again, so a lower class is only a correction.
    const rule = ruleAtSchool(matching.school, holder, { ...claim, className: '' });
    matching.setVerdict(claim, rule, findingsForHolder(rule, holder));
  }
}

function pupilsToMatchByName(matching: Matching): Enrolment[] {
  const holders = new Set([...matching.verdicts.values()].map(({ holder }) => holder));
  const remaining = matching.pupils.filter((pupil) => matching.isUnmatched(pupil) && !holders.has(pupil));
  // Two different SIECLE ids are two pupils, whatever their names.
  const listHasSiecleIds = matching.claims.some(({ siecleId }) => siecleId);
  return listHasSiecleIds ? remaining.filter(({ siecleId }) => !siecleId) : remaining;
}

/** Finds the pupils whom some lines of one name may be. */
type FindPupils = (names: Names, lineCount: number) => Enrolment[];

/** Finds the pupils who had a name until a person corrected it. One whom the list has under their new name is left out. */
function formerNameFinder(matching: Matching, pupils: Enrolment[]): (names: Names) => Enrolment[] {
  const claims = new NameIndex(matching.claims);
  const everyFormerName = pupils.flatMap((pupil) =>
    formerNamesOf(matching.school, pupil).map(({ lastName, firstName }) => ({ lastName, firstName, pupil })),
  );
  const formerNames = new NameIndex(everyFormerName.filter(({ pupil }) => !claims.namesakesOf(pupil).length));
  return (names) => [...new Set(formerNames.namesakesOf(names).map(({ pupil }) => pupil))];
}

/** A line that a person is correcting now may be the pupil whom it made, uncorrected, in an earlier import. */
function matchCorrectedLines(matching: Matching, findPupils: FindPupils): void {
  for (const claim of matching.claimsWithoutVerdict()) {
    const candidates = claim.writtenAs ? findPupils(claim.writtenAs, 1) : [];
    const [pupil] = candidates;
    if (!pupil) continue;
    // With another first name, the person may have typed a newcomer over the line of a child who has gone.
    const isPlain = !hasOtherFirstName(likenessOf(pupil, claim)) && !matching.isUnlikelyMove(pupil, claim);
    if (candidates.length === 1 && isPlain) matching.setVerdict(claim, 'name-before-correction', { pupil, candidates });
    else matching.setVerdict(claim, 'name-of-missing-pupil', { candidates, assumed: 'new' });
  }
}

function matchByExactName(matching: Matching, findPupils: FindPupils, contested: Set<Enrolment>): void {
  for (const claims of groupByName(matching.claimsWithoutVerdict())) {
    const namesakes = claims[0] ? findPupils(claims[0], claims.length) : [];
    // Leavers count only if the list has this name more often than the present pupils do.
    const present = namesakes.filter(isPresent);
    const considered = present.length < claims.length ? namesakes : present;

    const [claim] = claims;
    const [pupil] = considered;
    if (claim && pupil && claims.length === 1 && considered.length === 1) matchPair(matching, claim, pupil, contested);
    else matchNamesakes(matching, claims, considered, contested);
  }
}

function matchByNearName(matching: Matching, pupils: Enrolment[], contested: Set<Enrolment>): void {
  const assumed = new Set([...matching.verdicts.values()].map((verdict) => verdict.assumed));
  const isAvailable = (pupil: Enrolment) => matching.isUnmatched(pupil) && !assumed.has(pupil);
  const index = new NameIndex(pupils.filter((pupil) => isAvailable(pupil) || contested.has(pupil)));
  for (const claim of matching.claimsWithoutVerdict()) matchAmongAlike(matching, claim, index.alike(claim));
}

/** A claim and a pupil of one name are one child, unless the class or another line suggests otherwise. */
function matchPair(matching: Matching, claim: Claim, pupil: Enrolment, contested: Set<Enrolment>): void {
  const candidates = [pupil];
  if (matching.isUnlikelyMove(pupil, claim)) {
    matching.setVerdict(claim, 'unlikely-move', { candidates, assumed: hasLeft(pupil) ? 'new' : pupil });
  } else if (contested.has(pupil)) {
    matching.setVerdict(claim, 'name-of-missing-pupil', { candidates, assumed: 'new' });
  } else if (likenessOf(pupil, claim) === 'other') {
    // The pupil had this name, but a change so large may have made the account another child's.
    matching.setVerdict(claim, 'rewritten-name', { candidates, assumed: hasLeft(pupil) ? 'new' : pupil });
  } else if (likenessOf(pupil, claim) !== 'same') {
    matching.setVerdict(claim, 'name-before-correction', { pupil, candidates });
  } else {
    matching.setVerdict(claim, 'only-namesake', { pupil });
  }
}

/** These claims and pupils all have one name, so classes must tell them apart. A claim may be left with no verdict. */
function matchNamesakes(matching: Matching, claims: Claim[], pupils: Enrolment[], contested: Set<Enrolment>): void {
  const year = pupils.length ? matching.classMoves.year : undefined;
  // In a new year the class tells nothing: one Léa Roy may well move up into the other's former class.
  const pairs = year === 'new' ? new Map<Claim, Enrolment>() : pairByClass(claims, pupils);
  const pairedPupils = new Set(pairs.values());
  const unpairedClaims = claims.filter((claim) => !pairs.has(claim));
  const unpairedPupils = pupils.filter((pupil) => !pairedPupils.has(pupil));

  // If one namesake seems to have changed class, the others may have too, unless the list shows that most pupils stay.
  const oneHasMoved = unpairedClaims.length > 0 && unpairedPupils.length > 0;
  const allMayHaveMoved = year !== 'same' && oneHasMoved && pupils.length <= MAX_CANDIDATES;
  const candidates = allMayHaveMoved ? [...unpairedPupils, ...pairedPupils] : unpairedPupils;

  for (const [claim, pupil] of pairs) {
    if (allMayHaveMoved) matching.setVerdict(claim, 'namesake-in-same-class', { pupil, candidates });
    else matchPair(matching, claim, pupil, contested);
  }

  // A command stops on a doubt that has no assumed answer. It need not stop when only leavers are in question.
  const assumed = unpairedPupils.every(hasLeft) ? 'new' : undefined;
  for (const claim of unpairedClaims) {
    if (claim.isRepeated) matching.setVerdict(claim, 'namesakes', { candidates });
    else if (candidates.length) matching.setVerdict(claim, 'namesakes', { candidates, assumed });
  }
}

const spellingOf = ({ lastName, firstName }: PupilDetails) => `${lastName}\n${firstName}`;

const sortedBySpelling = <Person extends PupilDetails>(people: Person[]) =>
  people.toSorted((left, right) => spellingOf(left).localeCompare(spellingOf(right)));

/**
 * Pairs namesakes within each class. That is safe when the class has one claim and one pupil of that name. It is also
 * safe when the claims would change nothing, since it then does not matter which is which.
 */
function pairByClass(claims: Claim[], pupils: Enrolment[]): Map<Claim, Enrolment> {
  const pairs = new Map<Claim, Enrolment>();
  const pupilsByClass = groupBy(pupils, ({ className }) => className);
  for (const [className, classClaims] of groupBy(claims, (claim) => claim.className)) {
    const classPupils = sortedBySpelling(pupilsByClass.get(className) ?? []);
    const proposed: { claim: Claim; pupil: Enrolment }[] = [];
    for (const [rank, claim] of sortedBySpelling(classClaims).entries()) {
      const pupil = classPupils[rank];
      if (pupil) proposed.push({ claim, pupil });
    }

    const isOneToOne = classPupils.length === 1 && classClaims.filter(({ isRepeated }) => !isRepeated).length === 1;
    const changesNothing = proposed.every(
      ({ claim, pupil }) => spellingOf(claim) === spellingOf(pupil) && !claim.siecleId,
    );
    if (!isOneToOne && !changesNothing) continue;
    for (const { claim, pupil } of proposed) pairs.set(claim, pupil);
  }
  return pairs;
}
