import { groupBy, type PupilDetails } from '../../../basics';
import { hasLeft, isPresent, type Enrolment } from '../enrolment';
import { foundUnderLogin } from './by-login';
import { contestedAmong, ruleOnAlike } from './by-name';
import { ruleAtSchool } from './known-names';
import type { Matching } from './matching';
import { groupByName, NameIndex } from './name-index';
import { MAX_CANDIDATES, type Claim } from './verdict';

/** Rules on a classic list: by SIECLE's id or the connector's login where both sides have one, and else by name. */
export function matchClassic(matching: Matching): void {
  matchByIds(matching);
  // Two different SIECLE ids are two pupils, whatever their names.
  const hasSiecleIds = matching.claims.some(({ siecleId }) => siecleId);
  const inDoubt = new Set([...matching.verdicts.values()].map(({ holder }) => holder));
  const pupils = matching.pupils.filter(
    (pupil) => matching.isFree(pupil) && !inDoubt.has(pupil) && !(hasSiecleIds && pupil.siecleId),
  );
  const index = new NameIndex(pupils);
  const contested = contestedAmong(matching, index, matching.open);

  for (const claims of groupByName(matching.open)) {
    const all = claims[0] ? index.namesakesOf(claims[0]) : [];
    // Leavers count only where the school has too few present pupils of that name.
    const present = all.filter(isPresent);
    matchNamesakes(matching, claims, present.length < claims.length ? all : present, contested);
  }

  const assumed = new Set([...matching.verdicts.values()].map((verdict) => verdict.assumed));
  const unmatched = new NameIndex(
    pupils.filter((pupil) => (matching.isFree(pupil) && !assumed.has(pupil)) || contested.has(pupil)),
  );
  for (const claim of matching.open) ruleOnAlike(matching, claim, unmatched.alike(claim));
}

function matchByIds(matching: Matching): void {
  const withId = matching.pupils.filter(({ siecleId }) => siecleId);
  const bySiecleId = new Map(withId.map((pupil) => [pupil.siecleId, pupil]));
  for (const claim of matching.claims) {
    const pupil = bySiecleId.get(claim.siecleId ?? '');
    if (pupil) matching.rule(claim, 'known-siecle-id', { pupil });
  }

  // A login on several lines is a row that was copied for a new pupil: names then decide.
  for (const [holder, [claim, ...copies]] of groupBy(matching.open, (one) => matching.holderOf(one))) {
    if (!holder || !claim || copies.length) continue;
    // The connector never gives a login again, so a lower class is only a correction.
    const rule = ruleAtSchool(matching.school, holder, { ...claim, className: '' });
    matching.rule(claim, rule, foundUnderLogin(rule, holder));
  }
}

/** Claims and pupils that all have one name. A claim that is left with no namesake gets no verdict here. */
function matchNamesakes(matching: Matching, claims: Claim[], pupils: Enrolment[], contested: Set<Enrolment>): void {
  const ruleOnPair = (claim: Claim, pupil: Enrolment) => {
    const candidates = [pupil];
    if (matching.isUnlikelyMove(pupil, claim))
      matching.rule(claim, 'unlikely-move', { candidates, assumed: hasLeft(pupil) ? 'new' : pupil });
    else if (contested.has(pupil)) matching.rule(claim, 'name-of-missing-pupil', { candidates, assumed: 'new' });
    else matching.rule(claim, 'only-namesake', { pupil });
  };
  if (claims.length === 1 && claims[0] && pupils.length === 1 && pupils[0]) return ruleOnPair(claims[0], pupils[0]);

  // In a new year, a pupil may well move up into their namesake's former class.
  const year = pupils.length ? matching.progress.year : undefined;
  const pairs = year === 'new' ? new Map<Claim, Enrolment>() : pairByClass(claims, pupils);
  const paired = new Set(pairs.values());
  const unpaired = claims.filter((claim) => !pairs.has(claim));
  const free = pupils.filter((pupil) => !paired.has(pupil));
  // Unless the list shows that classes stay as they are, one who has changed class means that the others may have.
  const mayAllMove = year !== 'same' && unpaired.length > 0 && free.length > 0 && pupils.length <= MAX_CANDIDATES;
  const candidates = mayAllMove ? [...free, ...paired] : free;

  for (const [claim, pupil] of pairs) {
    if (mayAllMove) matching.rule(claim, 'namesake-in-same-class', { pupil, candidates });
    else ruleOnPair(claim, pupil);
  }
  // Leavers alone do not stop a command.
  const assumed = free.every(hasLeft) ? 'new' : undefined;
  for (const claim of unpaired) {
    if (claim.isRepeated) matching.rule(claim, 'namesakes', { candidates });
    else if (candidates.length) matching.rule(claim, 'namesakes', { candidates, assumed });
  }
}

const spelling = ({ lastName, firstName }: PupilDetails) => `${lastName}\n${firstName}`;
const bySpelling = <Person extends PupilDetails>(people: Person[]) =>
  people.toSorted((left, right) => spelling(left).localeCompare(spelling(right)));

/** Within one class, namesakes pair up when there is one on each side, or when nothing would change anyway. */
function pairByClass(claims: Claim[], pupils: Enrolment[]): Map<Claim, Enrolment> {
  const pairs = new Map<Claim, Enrolment>();
  const pupilsByClass = groupBy(pupils, ({ className }) => className);
  for (const [className, inClass] of groupBy(claims, (claim) => claim.className)) {
    const classmates = bySpelling(pupilsByClass.get(className) ?? []);
    const couples = bySpelling(inClass).flatMap((claim, rank) =>
      classmates[rank] ? { claim, pupil: classmates[rank] } : [],
    );
    const isOneToOne = classmates.length === 1 && inClass.filter(({ isRepeated }) => !isRepeated).length === 1;
    const changesNothing = couples.every(({ claim, pupil }) => spelling(claim) === spelling(pupil) && !claim.siecleId);
    if (isOneToOne || changesNothing) for (const { claim, pupil } of couples) pairs.set(claim, pupil);
  }
  return pairs;
}
