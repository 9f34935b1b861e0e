import {
  answer,
  answerFor,
  answersNaming,
  displacedBy,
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
import { detailsOf, type KeyedOrigin } from '../../basics';
import { quoted } from '../issue';
import type { FilePupil, ParsedList } from '../rows/parsed-list';
import { claimsOf } from './claims';
import { wordingOf } from './doubts';
import { emptyPlan, leftOut, planRow, type Plan } from './plan';

/** By line: the login or id of the stored pupil that the line is, or `new`, or `skip`. */
export type Answers = Map<number, string>;

export interface MatchChoices {
  /** Absent for a classic import. */
  origin?: KeyedOrigin;
  list: ParsedList;
  answers: Answers;
  /** Whether a doubt takes what its rule assumes, with a warning. The page asks instead. */
  assumes: boolean;
  /** Whether the questions that have no answer take their likely one. */
  acceptsLikely?: boolean;
  /** Whether the pupils that the file lacks leave. */
  wholeSchool?: boolean;
  /** Whether accounts move to new logins by name. Undefined asks about each. */
  replaceLogins?: boolean;
}

function doorOf({ origin, wholeSchool, replaceLogins }: MatchChoices): Door {
  const door: Door = { pupils: origin ? 'ent' : 'classic', speaker: 'school', isWholeSchool: wholeSchool };
  return replaceLogins === undefined ? door : { ...door, logins: replaceLogins ? 'changed' : 'kept' };
}

/** A doubt blocks the import until it has an answer. What a rule only points out is asked with its answer ticked. */
function ask(plan: Plan, pupil: FilePupil, decision: Decision, isAnswered: boolean): void {
  const { rule, choice, by, likely } = decision;
  const isPlain = !isDoubt(decision) && (!decision.candidates.length || rule === 'only-namesake');
  if (isPlain && by === 'rule') return;
  const candidates = decision.candidates.length
    ? decision.candidates
    : [decision.pupil ?? decision.holder ?? []].flat();
  const { code, message, reason, warns } = wordingOf(rule, pupil, candidates);
  const { line } = pupil;
  if (rule === 'name-under-other-login') return void plan.warnings.push({ line, code, message });

  plan.questions.push({
    pupil,
    candidates,
    reason,
    answer: answerFor(choice),
    likely: choice ? undefined : answerFor(likely),
  });
  const choices = [...candidates.map((candidate) => answersNaming(candidate)[0]), 'new'];
  const option = choices.map((one) => `--namesake ${line}=${one ?? ''}`).join(', ou ');
  if (!choice) plan.errors.push({ line, code: 'NAMESAKE', message, option });
  else if (by === 'assumption' || (warns && !isAnswered)) plan.warnings.push({ line, code, message, option });
}

/** An account does not move to a login that opens another school's. It stays, and the line is taken without it. */
function keptWithinReach(plan: Plan, { line, login }: FilePupil, decision: Decision, state: PlannedSchool): Decision {
  const { claim, holder } = decision;
  const moved = decision.choice as Enrolment;
  const key = newLoginIn(decision)?.loginKey;
  if (!key || !isConfirmed(moved) || (state.outOfReach?.get(key) ?? moved.id) === moved.id) return decision;
  const message = `L’identifiant ${quoted(login)} ouvre déjà un compte dans un autre établissement : le compte ${quoted(moved.login)} et ses résultats ne le reçoivent pas. Écrivez à Sésamath.`;
  plan.warnings.push({ line, code: 'LOGIN_TAKEN', message });
  plan.spared.push(moved);
  const isHolder = holder && isPlainlyTheSame(state.draft, holder, { ...claim, className: '' });
  return { ...decision, choice: isHolder ? holder : 'new', by: 'rule' };
}

export interface PlannedSchool {
  /** With this school's pupils only: what other schools hold must not show in a preview. */
  draft: Draft;
  /** The accounts of other schools that some of the file's logins open. */
  outOfReach?: Map<string, string>;
}

/** Has the model say who each line is, and words what it says. */
export function decideLines(choices: MatchChoices, state: PlannedSchool): Plan {
  const { origin, list, answers, assumes, acceptsLikely } = choices;
  const plan = emptyPlan();
  const lines = claimsOf(list.pupils, state.draft, origin, plan);
  const verdicts = match([...lines.keys()], state.draft, doorOf(choices));
  const decisions = answer(verdicts, {
    to: (claim) => answers.get(lines.get(claim)?.line ?? 0),
    otherwise: acceptsLikely ? 'likely' : assumes ? 'assumed' : undefined,
  });

  for (const asked of decisions) {
    const pupil = lines.get(asked.claim) as FilePupil;
    ask(plan, pupil, asked, !!answers.get(pupil.line));
    if (asked.hasFormerLogin) plan.movable++;
    const decision = keptWithinReach(plan, pupil, asked, state);
    const { choice, holder } = decision;
    if (choice === 'skip') {
      plan.skipped.push(leftOut(pupil.line));
      if (holder) plan.spared.push(holder);
    }
    if (!choice || choice === 'skip') continue;
    const stored = choice === 'new' ? undefined : choice;
    const row = planRow(pupil, stored, list.hasClasses);
    if (stored && newLoginIn(decision))
      Object.assign(row, { action: 'update', before: detailsOf(stored), formerLogin: stored.login });
    decision.claim.className = row.className;
    plan.rows.push(row);
    plan.decisions.push(decision);
  }
  plan.displaced = displacedBy(plan.decisions);
  return plan;
}
