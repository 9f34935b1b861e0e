import { setImmediate as letOthersRun } from 'node:timers/promises';
import {
  byLoginKey,
  detailsOf,
  groupBy,
  groupByName,
  isConfirmed,
  isMerged,
  isPresent,
  judgeListing,
  loginKey,
  NameIndex,
  yearsDown,
  type EnrolledPupil,
  type KeyedOrigin,
} from '../../basics';
import { quoted, type Issue } from '../issue';
import type { FilePupil, ParsedList } from '../rows/parsed-list';
import { contestedAmong } from './contested';
import { isRenamed, namesakes, otherName, sameName, unlikelyMove } from './doubts';
import { leftOut, planRow, repeated, sameDetails, type Match, type Plan } from './plan';
import { MAX_CANDIDATES, type Questions } from './questions';

export interface EntMatching {
  origin: KeyedOrigin;
  /** Whether accounts move to new logins by name. Undefined asks about each. */
  replaceLogins?: boolean;
  /** The pupils who have results to lose. */
  withResults: Set<string>;
  /** The accounts of other schools that some of the file's logins open. */
  outOfReach: Map<string, string>;
}

/** A line, with the pupil whom the school knows by its login. */
interface Line {
  pupil: FilePupil;
  key: string;
  holder?: EnrolledPupil;
  match?: Match;
  /** The holder is to have no part in this line, which is matched by name. */
  isOpen: boolean;
}

/** Matches on the login, among this school's pupils only: what other schools hold must not show in a preview. */
export async function planEntImport(
  list: ParsedList,
  everyone: EnrolledPupil[],
  matching: EntMatching,
  plan: Plan,
  questions: Questions,
): Promise<void> {
  const lines = linesOf(list.pupils, everyone, matching.origin, plan);
  const stored = everyone.filter((pupil) => !isMerged(pupil));
  await letOthersRun();
  const unlisted = openUpDuplicates(lines, stored, matching, plan);
  settleKnownLogins(lines, stored, matching, plan, questions);
  await letOthersRun();
  settleByName(
    lines.filter(({ isOpen }) => isOpen),
    unlisted,
    lines,
    matching,
    plan,
    questions,
  );

  await letOthersRun();
  for (const line of lines) keepWithinReach(line, matching, plan);

  const matched = new Set(lines.map(({ match }) => match));
  for (const { pupil, key, holder, match } of lines) {
    if (match === 'skip') {
      plan.skipped.push(leftOut(pupil.line));
      if (holder) plan.spared.push(holder);
    }
    if (!match || match === 'skip') continue;
    if (holder?.loginKey === key && !matched.has(holder) && isPresent(holder)) plan.displaced.push(holder);
    const row = planRow(pupil, match === 'new' ? undefined : match, list.hasClasses);
    if (match !== 'new' && questions.answerTo(pupil)) row.recognised = true;
    const moves = match !== 'new' && match !== holder;
    plan.rows.push(moves ? { ...row, action: 'update', before: detailsOf(match), formerLogin: match.login } : row);
  }
}

/** An account does not move to a login that opens another school's. It stays, and the line is taken without it. */
function keepWithinReach(line: Line, { outOfReach }: EntMatching, plan: Plan): void {
  const { pupil, key, holder, match } = line;
  if (
    typeof match !== 'object' ||
    match === holder ||
    !isConfirmed(match) ||
    (outOfReach.get(key) ?? match.id) === match.id
  )
    return;
  plan.warnings.push(loginTaken(pupil, match));
  plan.spared.push(match);
  line.match = holder && !isRenamed(holder, pupil) ? holder : 'new';
}

/** Each login once. */
function linesOf(pupils: FilePupil[], stored: EnrolledPupil[], origin: KeyedOrigin, plan: Plan): Line[] {
  const byKey = byLoginKey(stored);
  const zeroPadded = new Map(
    stored.filter(({ login }) => /^0\d+$/.test(login)).map((pupil) => [pupil.login.replace(/^0+/, ''), pupil]),
  );
  const seen = new Map<string, FilePupil>();
  const lines: Line[] = [];
  for (const pupil of pupils) {
    const key = loginKey(origin, pupil.login);
    const earlier = seen.get(key);
    const holder = byKey.get(key);
    const padded = holder ? undefined : zeroPadded.get(pupil.login);
    if (!earlier) seen.set(key, pupil);
    if (earlier && sameDetails(earlier, pupil)) plan.skipped.push(repeated(pupil.line, earlier.line));
    else if (earlier) plan.errors.push(duplicateLogin(pupil, earlier));
    else if (padded?.origin === origin.id && !isRenamed(padded, pupil)) plan.errors.push(lostZeros(pupil, padded));
    else lines.push({ pupil, key, holder, match: undefined, isOpen: !holder });
  }
  // Two accounts that were merged may both be in the file.
  return lines.filter(({ pupil, key, holder }) => {
    const main = holder && holder.loginKey !== key && seen.get(holder.loginKey ?? '');
    if (main) plan.skipped.push(repeated(pupil.line, main.line));
    return !main;
  });
}

/**
 * An earlier import of these logins may have opened a second, empty account for each pupil: from another ENT, or since
 * removed. The first accounts can still take their place. Returns the pupils whose logins the file lacks.
 */
function openUpDuplicates(
  lines: Line[],
  stored: EnrolledPupil[],
  { replaceLogins, withResults }: EntMatching,
  plan: Plan,
): EnrolledPupil[] {
  const holders = new Set(lines.map(({ holder }) => holder));
  const unlisted = stored.filter((pupil) => !holders.has(pupil));
  const index = new NameIndex(unlisted);
  for (const line of unlisted.length ? lines : []) {
    const { holder } = line;
    if (!holder || withResults.has(holder.id)) continue;
    const isOriginal = (first: EnrolledPupil) =>
      first.since < holder.since && (first.origin !== holder.origin || (!!holder.leftAt && isPresent(first)));
    if (!index.namesakesOf(line.pupil).some(isOriginal)) continue;
    if (replaceLogins) line.isOpen = true;
    else plan.movable++;
  }
  return unlisted;
}

function settleKnownLogins(
  lines: Line[],
  stored: EnrolledPupil[],
  { replaceLogins }: EntMatching,
  plan: Plan,
  questions: Questions,
): void {
  const doubtful = lines.filter((line) => {
    const { pupil, holder, isOpen } = line;
    if (!holder || isOpen) return false;
    if (judgeListing(holder, pupil).rule !== 'known-login' || !questions.isFree(holder)) return true;
    line.match = questions.take(holder);
    return false;
  });
  if (!doubtful.length) return;

  const free = new NameIndex(stored.filter((pupil) => questions.isFree(pupil)));
  const inFile = new NameIndex(lines.filter(({ match }) => !match).map(({ pupil }) => pupil));
  for (const line of doubtful) {
    const { pupil, holder } = line;
    if (!holder) continue;
    const hasOtherName = isRenamed(holder, pupil);
    const others = free.namesakesOf(pupil).filter((other) => other !== holder);
    // When all logins change, one may be given again: the file then shows where its former holder, or its new one, was.
    line.isOpen =
      !!replaceLogins &&
      hasOtherName &&
      !questions.answerTo(pupil) &&
      (others.length > 0 || inFile.namesakesOf(holder).length > 0);
    if (line.isOpen) continue;
    if (others.length) plan.movable++;
    line.match = questions.ask(
      pupil,
      [holder, ...others].slice(0, MAX_CANDIDATES),
      (hasOtherName ? otherName : unlikelyMove)(pupil, holder),
    );
  }
}

function settleByName(
  open: Line[],
  unlisted: EnrolledPupil[],
  all: Line[],
  { replaceLogins }: EntMatching,
  plan: Plan,
  questions: Questions,
): void {
  // A holder whose login goes to another child may be further down, under a new one. An empty duplicate is not.
  const ousted = all.flatMap(({ holder, pupil, match }) =>
    holder && match !== 'skip' && isRenamed(holder, pupil) ? holder : [],
  );
  const free = open.length ? [...unlisted, ...ousted].filter((pupil) => questions.isFree(pupil)) : [];
  if (!free.length) return open.forEach((line) => (line.match = 'new'));
  const index = new NameIndex(free);
  const claims = groupBy(
    open.flatMap(({ pupil }) => index.namesakesOf(pupil).slice(0, MAX_CANDIDATES)),
    (known) => known,
  );

  const sure = replaceLogins ? sureByClass(open, index, questions) : new Map<FilePupil, EnrolledPupil>();
  const settled = new Set(sure.values());
  const contested = contestedAmong(
    free,
    open.map(({ pupil }) => pupil),
    questions.progress,
  );

  for (const line of open) {
    const { pupil } = line;
    const own = sure.get(pupil);
    if (own) {
      plan.movable++;
      line.match = questions.take(own);
      continue;
    }
    const isExact = index.namesakesOf(pupil).length > 0;
    const candidates = index
      .doubtsAbout(pupil)
      .slice(0, MAX_CANDIDATES)
      .filter((known) => (isExact ? !settled.has(known) : !claims.has(known) || contested.has(known)));
    const [only] = candidates;
    if (isExact) plan.movable++;
    if (!only) line.match = 'new';
    else if (isExact && replaceLogins === false) {
      const { code, message } = sameName(pupil, candidates);
      plan.warnings.push({ line: pupil.line, code, message });
      line.match = 'new';
    } else if (!isExact || !replaceLogins) line.match = questions.ask(pupil, candidates, sameName(pupil, candidates));
    else {
      const isPlain =
        candidates.length === 1 && claims.get(only)?.length === 1 && !yearsDown(only.className, pupil.className);
      const moves = isPlain && !contested.has(only) && questions.isFree(only) && !questions.answerTo(pupil);
      line.match = moves ? questions.take(only) : questions.ask(pupil, candidates, namesakes(pupil, candidates));
    }
  }
}

/**
 * Namesakes who are each alone in their class, on both sides. That is sure if the file shows that classes stay as they
 * are, or if it leaves no line and no namesake over.
 */
function sureByClass(
  open: Line[],
  index: NameIndex<EnrolledPupil>,
  questions: Questions,
): Map<FilePupil, EnrolledPupil> {
  const sure = new Map<FilePupil, EnrolledPupil>();
  for (const lines of groupByName(open.map(({ pupil }) => pupil))) {
    const stored = lines[0] ? index.namesakesOf(lines[0]) : [];
    if (!stored.length || lines.length + stored.length === 2 || lines.some((line) => questions.answerTo(line)))
      continue;
    const classmates = groupBy(stored.filter(isPresent), ({ className }) => className);
    const pairs = [...groupBy(lines, ({ className }) => className)].flatMap(([className, [line, ...others]]) => {
      const [known, ...rivals] = classmates.get(className) ?? [];
      return line && known && !others.length && !rivals.length ? [[line, known] as const] : [];
    });
    const { year } = questions.progress();
    const leavesNone = pairs.length === lines.length && pairs.length === stored.length;
    if (year === 'same' || (!year && leavesNone)) for (const [line, known] of pairs) sure.set(line, known);
  }
  return sure;
}

function loginTaken({ line, login }: FilePupil, stored: EnrolledPupil): Issue {
  const message = `L’identifiant ${quoted(login)} ouvre déjà un compte dans un autre établissement : le compte ${quoted(stored.login)} et ses résultats ne le reçoivent pas. Écrivez à Sésamath.`;
  return { line, code: 'LOGIN_TAKEN', message };
}

function duplicateLogin({ line, login }: FilePupil, earlier: FilePupil): Issue {
  const message = `L’identifiant ${quoted(login)} figure déjà à la ligne ${earlier.line}, avec un autre nom ou une autre classe. Corrigez ou supprimez l’une des deux lignes.`;
  return { line, code: 'DUPLICATE_LOGIN', message };
}

function lostZeros({ line, login }: FilePupil, stored: EnrolledPupil): Issue {
  const message = `Cet élève a déjà l’identifiant ${quoted(stored.login)} : un tableur a sans doute retiré les zéros de ${quoted(login)}. Repartez de l’export d’origine sans l’ouvrir dans un tableur.`;
  return { line, code: 'SPREADSHEET_DAMAGE', message };
}
