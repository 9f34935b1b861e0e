import type { EnrolledPupil } from '../../accounts';
import { groupBy, nameKey } from '../../basics';
import type { FilePupil, ParsedList } from '../rows/parsed-list';
import { matchNamesakes, type Answers, type Match } from './namesakes';
import { emptyPlan, planRow, repeated, sameDetails, type Plan } from './plan';

/** Matches on SIECLE's id or Labomep's login where both sides have one, and else on the name. */
export function planClassicImport(
  { pupils, hasClasses }: Pick<ParsedList, 'pupils' | 'hasClasses'>,
  roster: EnrolledPupil[],
  answers: Answers,
): Plan {
  const plan = emptyPlan();
  const listed = withoutRepeatedIds(pupils, plan);
  const matches = new Map<FilePupil, Match>();

  const bySiecleId = new Map(roster.filter(({ siecleId }) => siecleId).map((pupil) => [pupil.siecleId, pupil]));
  for (const pupil of listed) {
    const stored = bySiecleId.get(pupil.siecleId ?? '');
    if (stored) matches.set(pupil, stored);
  }

  const byLogin = new Map(roster.map((pupil) => [pupil.login, pupil]));
  // A login on several lines is a row that was copied for a new pupil: names then decide.
  for (const [login, [pupil, ...copies]] of groupBy(listed, ({ labomepLogin }) => labomepLogin ?? '')) {
    const stored = byLogin.get(login);
    if (pupil && stored && !copies.length) matches.set(pupil, stored);
  }
  const taken = new Set(matches.values());

  // Two different SIECLE ids are two pupils, whatever their names.
  const fromSiecle = listed.some(({ siecleId }) => siecleId);
  const storedByName = groupBy(
    roster.filter((pupil) => !taken.has(pupil) && (!fromSiecle || !pupil.siecleId)),
    nameKey,
  );
  for (const [name, namesakes] of groupBy(
    listed.filter((pupil) => !matches.has(pupil)),
    nameKey,
  )) {
    for (const [pupil, match] of matchNamesakes(namesakes, storedByName.get(name) ?? [], answers, plan))
      matches.set(pupil, match);
  }
  if (hasClasses) queryLoneMoves(matches, roster, answers, plan);

  for (const pupil of listed) {
    const match = matches.get(pupil);
    if (match === 'skip')
      plan.skipped.push({ line: pupil.line, code: 'REPEATED', message: 'Ligne ignorée à votre demande.' });
    else if (match) plan.rows.push(planRow(pupil, match === 'new' ? undefined : match, hasClasses));
  }
  return plan;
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

/**
 * A teacher who imports class by class may bring the namesake of a pupil in another class. It looks like a move out of
 * a class that the file says nothing else about: taken as a move, but with a warning and a chance to say otherwise.
 */
function queryLoneMoves(matches: Map<FilePupil, Match>, roster: EnrolledPupil[], answers: Answers, plan: Plan): void {
  const found = [...matches].flatMap(([pupil, stored]) => (typeof stored === 'string' ? [] : { pupil, stored }));
  const classes = groupBy(roster, ({ className }) => className);
  const asked = new Set(plan.questions.map(({ pupil }) => pupil));
  for (const [className, [only, ...others]] of groupBy(found, ({ stored }) => stored.className)) {
    if (!only || others.length || !className || classes.get(className)?.length === 1) continue;
    const { pupil, stored } = only;
    const isCertain = pupil.labomepLogin === stored.login || (pupil.siecleId && pupil.siecleId === stored.siecleId);
    if (pupil.className === className || asked.has(pupil) || isCertain) continue;
    const answer = answers.get(pupil.line);
    const isOverruled = answer === 'new' || answer === 'skip';
    plan.questions.push({ pupil, candidates: [stored], answer: isOverruled ? answer : stored.login });
    if (isOverruled) matches.set(pupil, answer);
    else
      plan.warnings.push({
        line: pupil.line,
        code: 'NAMESAKE',
        message: `Cette ligne est prise pour l’élève ${stored.login}, qui change de classe. S’il s’agit d’un homonyme, indiquez-le.`,
      });
  }
}
