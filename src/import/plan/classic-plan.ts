import { groupBy, groupByName, isPresent, NameIndex, yearsDown, type EnrolledPupil } from '../../basics';
import type { FilePupil, ParsedList } from '../rows/parsed-list';
import { contestedAmong } from './contested';
import { isRenamed, otherName, sameName, unlikelyMove } from './doubts';
import { matchNamesakes } from './namesakes';
import { leftOut, planRow, repeated, sameDetails, type Match, type Plan } from './plan';
import { MAX_CANDIDATES, type Questions } from './questions';

type Matches = Map<FilePupil, Match | undefined>;

/** Matches on SIECLE's id or Labomep's login where both sides have one, and else on the name. */
export function planClassicImport(
  { pupils, hasClasses }: ParsedList,
  stored: EnrolledPupil[],
  plan: Plan,
  questions: Questions,
): void {
  const listed = withoutRepeatedIds(pupils, plan);
  const certain = matchByIds(listed, stored, questions);

  // Two different SIECLE ids are two pupils, whatever their names.
  const fromSiecle = listed.some(({ siecleId }) => siecleId);
  const open = stored.filter((pupil) => questions.isFree(pupil) && (!fromSiecle || !pupil.siecleId));
  const byName = matchByNames(
    listed.filter((pupil) => !certain.has(pupil)),
    open,
    questions,
  );
  const asked = new Set(plan.questions.map(({ pupil }) => pupil));
  const contested = contestedAmong(open, [...byName.keys()], questions.progress);
  if (hasClasses) queryUnlikelyMoves(byName, certain, stored, asked, questions);
  queryContested(byName, contested, asked, questions);
  const matched = new Set(byName.values());
  queryNearNames(
    byName,
    open.filter((pupil) => !matched.has(pupil) || contested.has(pupil)),
    asked,
    questions,
  );

  for (const pupil of listed) {
    const match = certain.get(pupil) ?? byName.get(pupil);
    if (match === 'skip') plan.skipped.push(leftOut(pupil.line));
    else if (match) plan.rows.push(planRow(pupil, match === 'new' ? undefined : match, hasClasses));
  }
}

function withoutRepeatedIds(pupils: FilePupil[], plan: Plan): FilePupil[] {
  const seen = new Map<string, FilePupil>();
  return pupils.filter((pupil) => {
    const earlier = seen.get(pupil.siecleId ?? '');
    if (!earlier) {
      if (pupil.siecleId) seen.set(pupil.siecleId, pupil);
      return true;
    }
    const message = `Ce numéro SIECLE figure déjà à la ligne ${earlier.line}, sous un autre nom. Refaites l’export.`;
    if (sameDetails(earlier, pupil)) plan.skipped.push(repeated(pupil.line, earlier.line));
    else plan.errors.push({ line: pupil.line, code: 'DUPLICATE_LOGIN', message });
    return false;
  });
}

function matchByIds(listed: FilePupil[], stored: EnrolledPupil[], questions: Questions): Matches {
  const matches: Matches = new Map();
  const bySiecleId = new Map(stored.filter(({ siecleId }) => siecleId).map((pupil) => [pupil.siecleId, pupil]));
  for (const pupil of listed) {
    const known = bySiecleId.get(pupil.siecleId ?? '');
    if (known) matches.set(pupil, questions.take(known));
  }

  const byLogin = new Map(stored.map((pupil) => [pupil.login, pupil]));
  // A login on several lines is a row that was copied for a new pupil: names then decide.
  for (const [login, [pupil, ...copies]] of groupBy(listed, ({ labomepLogin }) => labomepLogin ?? '')) {
    const known = byLogin.get(login);
    if (!pupil || !known || copies.length) continue;
    matches.set(
      pupil,
      isRenamed(known, pupil) ? questions.ask(pupil, [known], otherName(pupil, known)) : questions.take(known),
    );
  }
  return matches;
}

/** Leavers count only where the school has too few present pupils of that name. */
function matchByNames(listed: FilePupil[], stored: EnrolledPupil[], questions: Questions): Matches {
  const matches: Matches = new Map();
  const index = new NameIndex(stored);
  for (const lines of groupByName(listed)) {
    const all = lines[0] ? index.namesakesOf(lines[0]) : [];
    const present = all.filter(isPresent);
    for (const [pupil, match] of matchNamesakes(lines, present.length < lines.length ? all : present, questions))
      matches.set(pupil, match);
  }
  return matches;
}

/**
 * A name alone may be a namesake's: when its pupil would go down a level or, for a teacher who imports class by class,
 * would be the only one to move out of a class that the file says nothing else about.
 */
function queryUnlikelyMoves(
  matches: Matches,
  certain: Matches,
  stored: EnrolledPupil[],
  asked: Set<FilePupil>,
  questions: Questions,
): void {
  const classOf = ({ className }: EnrolledPupil) => className;
  const found = groupBy(
    [...matches.values(), ...certain.values()].filter((match) => typeof match === 'object'),
    classOf,
  );
  const classes = groupBy(stored.filter(isPresent), classOf);
  for (const [pupil, known] of matches) {
    if (typeof known !== 'object' || asked.has(pupil) || known.className === pupil.className || !known.className)
      continue;
    const movesAlone = found.get(known.className)?.length === 1 && (classes.get(known.className)?.length ?? 0) > 1;
    if (!yearsDown(known.className, pupil.className) && !(movesAlone && isPresent(known))) continue;
    asked.add(pupil);
    matches.set(pupil, questions.ask(pupil, [known], unlikelyMove(pupil, known)));
  }
}

function queryContested(
  matches: Matches,
  contested: Set<EnrolledPupil>,
  asked: Set<FilePupil>,
  questions: Questions,
): void {
  for (const [pupil, known] of matches) {
    if (typeof known !== 'object' || asked.has(pupil) || !contested.has(known)) continue;
    asked.add(pupil);
    matches.set(pupil, questions.ask(pupil, [known], sameName(pupil, [known])));
  }
}

function queryNearNames(
  matches: Matches,
  unmatched: EnrolledPupil[],
  asked: Set<FilePupil>,
  questions: Questions,
): void {
  const index = new NameIndex(unmatched);
  for (const [pupil, match] of matches) {
    if (match !== 'new' || asked.has(pupil)) continue;
    const candidates = index.doubtsAbout(pupil).slice(0, MAX_CANDIDATES);
    if (candidates.length) matches.set(pupil, questions.ask(pupil, candidates, sameName(pupil, candidates)));
  }
}
