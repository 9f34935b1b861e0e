import { detailsOf, type KeyedOrigin } from '../../basics';
import {
  settleVerdicts,
  answerFor,
  answersNaming,
  displacedHolders,
  hasNameBeforeCorrection,
  isConfirmed,
  isDoubt,
  isPlainlyTheSame,
  match,
  newLoginIn,
  type Decision,
  type Door,
  type Draft,
  type Enrolment,
} from '../../pupils/model';
import { quoted, skippedOnRequest } from '../issue';
import { addGroups } from '../rows/group-lines';
import type { FilePupil, ParsedList } from '../rows/parsed-list';
import { claimsOf } from './claims';
import { wordingOf } from './doubt-wording';
import { seemsToGiveAllGroups } from './groups';
import { emptyPlan, planRow, type FileTerms, type Plan } from './plan';

/** The answer for each line number: a stored pupil's login or id, or `new`, or `skip`. */
export type Answers = Map<number, string>;

export interface MatchChoices {
  /** Absent for a classic import. */
  origin?: KeyedOrigin;
  list: ParsedList;
  answers: Answers;
  /** Whether an unanswered doubt takes its assumed answer, with a warning. The command does so, and the page asks. */
  takesAssumedAnswers: boolean;
  /** Whether the questions that have no answer take their likely one. */
  acceptsLikely?: boolean;
  /** Whether the pupils that the file lacks leave. */
  wholeSchool?: boolean;
  /** Whether accounts move to new logins by name. Undefined asks about each. */
  replaceLogins?: boolean;
  /** Whether pupils leave the groups that the file does not give them. Undefined leaves it to what the file looks like. */
  replaceGroups?: boolean;
}

export interface SchoolToMatch {
  /** It holds only this school's pupils, because a preview must not reveal what other schools hold. */
  draft: Draft;
  /** The login keys in the file that this school may not take, each with the id of the account that it opens. */
  outOfReach?: Map<string, string>;
}

/** Asks the model who each line is, and makes a plan of its decisions. It may add to the groups of the list's pupils. */
export function decideLines(choices: MatchChoices, school: SchoolToMatch): Plan {
  const { origin, list, answers } = choices;
  const plan = emptyPlan();
  joinExtraLines(list.pupils, answers);
  const pupilsByClaim = claimsOf(list.pupils, school.draft, origin, plan);
  const verdicts = match([...pupilsByClaim.keys()], school.draft, doorOf(choices));
  const decisions = settleVerdicts(verdicts, {
    answerTo: (claim) => answers.get(pupilsByClaim.get(claim)?.line ?? 0),
    otherwise: answerIfNoneGiven(choices),
  });

  plan.replacesGroups = replacesGroups(choices, decisions, school.draft);
  const terms = { hasClasses: list.hasClasses, replacesGroups: plan.replacesGroups };
  for (const decision of decisions) {
    const pupil = pupilsByClaim.get(decision.claim) as FilePupil;
    const isAnswered = Boolean(answers.get(pupil.line));
    addQuestion(plan, pupil, decision, isAnswered);
    if (decision.hasFormerLogin) plan.movableCount++;
    const allowed = movesOutOfReach(decision, school) ? refuseMove(plan, pupil, decision, school.draft) : decision;
    addDecision(plan, pupil, allowed, school.draft, terms);
  }
  plan.displaced = displacedHolders(plan.decisions);
  return plan;
}

/** A line that a person has said repeats an earlier one still gives its groups to that pupil. */
function joinExtraLines(pupils: FilePupil[], answers: Answers): void {
  const extraLines = pupils.filter(({ line, repeats }) => repeats !== undefined && answers.get(line) === 'skip');
  const byLine = new Map(extraLines.length ? pupils.map((pupil) => [pupil.line, pupil]) : []);
  for (const extra of extraLines) {
    const earlier = byLine.get(extra.repeats ?? 0);
    if (earlier) addGroups(earlier, extra);
  }
}

function replacesGroups(
  { origin, list, replaceGroups, wholeSchool }: MatchChoices,
  decisions: Decision[],
  school: Draft,
): boolean {
  if (replaceGroups !== undefined) return replaceGroups;
  return list.givesAllGroups || Boolean(wholeSchool) || seemsToGiveAllGroups(decisions, school.pupils, Boolean(origin));
}

function doorOf({ origin, wholeSchool, replaceLogins }: MatchChoices): Door {
  const door: Door = { pupils: origin ? 'ent' : 'classic', speaker: 'school', isWholeSchool: wholeSchool };
  if (replaceLogins !== undefined) door.logins = replaceLogins ? 'changed' : 'kept';
  return door;
}

function answerIfNoneGiven({ acceptsLikely, takesAssumedAnswers }: MatchChoices): 'likely' | 'assumed' | undefined {
  if (acceptsLikely) return 'likely';
  return takesAssumedAnswers ? 'assumed' : undefined;
}

/** Whether a rule has settled the line, and left nothing to point out. */
function isObvious(decision: Decision): boolean {
  if (decision.by !== 'rule' || isDoubt(decision)) return false;
  return decision.candidates.length === 0 || decision.rule === 'only-namesake';
}

function candidatesOf(decision: Decision): Enrolment[] {
  if (decision.candidates.length) return decision.candidates;
  const matched = decision.pupil ?? decision.holder;
  return matched ? [matched] : [];
}

/**
 * Lists the line among the questions, unless it is obvious. A question with no answer is also an error, which blocks
 * the import. One that a rule has answered is listed with that answer, so that a person can change it.
 */
function addQuestion(plan: Plan, pupil: FilePupil, decision: Decision, isAnswered: boolean): void {
  if (isObvious(decision)) return;
  const { line } = pupil;
  const { rule, choice, by, likely } = decision;
  const candidates = candidatesOf(decision);
  const { code, message, reason, alwaysWarns } = wordingOf(rule, pupil, candidates);
  // This rule leaves no room for an answer.
  if (rule === 'name-under-other-login') {
    plan.warnings.push({ line, code, message });
    return;
  }

  plan.questions.push({
    pupil,
    candidates,
    reason,
    answer: answerFor(choice),
    likely: choice ? undefined : answerFor(likely),
  });
  const option = namesakeOptions(pupil, candidates);
  if (!choice) plan.errors.push({ line, code: 'NAMESAKE', message, option });
  else if (by === 'assumption' || (alwaysWarns && !isAnswered)) plan.warnings.push({ line, code, message, option });
}

function namesakeOptions({ line, repeats }: FilePupil, candidates: Enrolment[]): string {
  const candidateAnswers = candidates.map((candidate) => answersNaming(candidate)[0] ?? '');
  const ifRepeated = repeats === undefined ? [] : ['skip'];
  return [...candidateAnswers, 'new', ...ifRepeated].map((value) => `--namesake ${line}=${value}`).join(', ou ');
}

/** Whether the decision would move an account to a login that opens another school's account. */
function movesOutOfReach(decision: Decision, { outOfReach }: SchoolToMatch): boolean {
  const key = newLoginIn(decision)?.loginKey;
  if (!key) return false;
  const account = decision.choice as Enrolment;
  const ownerId = outOfReach?.get(key);
  return isConfirmed(account) && ownerId !== undefined && ownerId !== account.id;
}

/** Leaves the account as it is, with a warning. The line goes to the login's holder if that is the same child. */
function refuseMove(plan: Plan, { line, login }: FilePupil, decision: Decision, draft: Draft): Decision {
  const { claim, holder } = decision;
  const account = decision.choice as Enrolment;
  const message = `L’identifiant ${quoted(login)} ouvre déjà un compte dans un autre établissement : le compte ${quoted(account.login)} et ses résultats ne le reçoivent pas. Écrivez à Sésamath.`;
  plan.warnings.push({ line, code: 'LOGIN_TAKEN', message });
  plan.stayingIfAbsent.push(account);
  const isHolder = holder && isPlainlyTheSame(draft, holder, { ...claim, className: '' });
  return { ...decision, choice: isHolder ? holder : 'new', by: 'rule' };
}

function addDecision(plan: Plan, pupil: FilePupil, decision: Decision, school: Draft, terms: FileTerms): void {
  const { claim, choice, holder } = decision;
  if (!choice) return;
  if (choice === 'skip') {
    plan.skipped.push(skippedOnRequest(pupil.line));
    if (holder) plan.stayingIfAbsent.push(holder);
    return;
  }
  const stored = choice === 'new' ? undefined : choice;
  const keepsName = stored && hasNameBeforeCorrection(school, stored, claim);
  const row = planRow(
    keepsName ? { ...pupil, lastName: stored.lastName, firstName: stored.firstName } : pupil,
    stored,
    terms,
  );
  if (stored && newLoginIn(decision)) {
    row.action = 'update';
    row.before = detailsOf(stored);
    row.formerLogin = stored.login;
  }
  // The claim is what gets written, so it must have what the row keeps of the stored pupil.
  claim.lastName = row.lastName;
  claim.firstName = row.firstName;
  claim.className = row.className;
  claim.groups = row.groups;
  plan.rows.push(row);
  plan.decisions.push(decision);
}
