import type { Enrolment } from '../enrolment';
import { isDoubt, type Claim, type Verdict } from './verdict';

/** Who a claim is taken for. `skip` leaves it out. */
export type Choice = Enrolment | 'new' | 'skip';

export interface Decision extends Verdict {
  /** Undefined while a doubt has no usable answer. */
  choice?: Choice;
  by?: 'rule' | 'person' | 'assumption';
}

export interface Answers {
  /** What a person said of a claim: a pupil's id or login, `new` or `skip`. */
  to: (claim: Claim) => string | undefined;
  /** What becomes of a doubt that has no answer. By default it stays open. */
  otherwise?: 'likely' | 'assumed';
}

/** A choice as a form gives it. */
export const answerFor = (choice?: Choice) => (typeof choice === 'object' ? choice.id : choice);

/** A login that has gone to another child names that child alone. */
export const answersNaming = ({ id, login, loginKey }: Enrolment) => (loginKey ? [login, id] : [id]);

/** Whom a person may name. Nobody, if the rule leaves no room for an answer. */
function choicesFor({ rule, candidates, holder, pupil }: Verdict): Enrolment[] {
  if (rule === 'name-under-other-login') return [];
  return holder && holder !== pupil && holder.origin ? [...candidates, holder] : candidates;
}

/** Settles verdicts with people's answers. No account goes to two claims: the later of them stays open. */
export function answer(verdicts: Verdict[], { to, otherwise }: Answers): Decision[] {
  const decisions: Decision[] = verdicts.map((verdict) => ({ ...verdict }));
  const taken = new Set<Choice>();
  const settle = (decision: Decision, choice: Choice | undefined, by: Decision['by']) => {
    if (!choice || (typeof choice === 'object' && taken.has(choice))) return;
    taken.add(choice);
    decision.choice = choice;
    decision.by = by;
  };
  const byRule = (decision: Decision) => (isDoubt(decision) ? undefined : (decision.pupil ?? 'new'));

  const unanswered: Decision[] = [];
  const answered = new Map<Decision, string>();
  for (const decision of decisions) {
    const mayBeAnswered = isDoubt(decision) || choicesFor(decision).length > 0;
    const said = mayBeAnswered && to(decision.claim);
    if (said) answered.set(decision, said);
    else if (mayBeAnswered) unanswered.push(decision);
    else settle(decision, byRule(decision), 'rule');
  }
  for (const [decision, said] of answered) {
    const isNamed = (pupil: Enrolment) => answersNaming(pupil).includes(said) && !taken.has(pupil);
    const choice = said === 'new' || said === 'skip' ? said : choicesFor(decision).find(isNamed);
    settle(decision, choice, choice === byRule(decision) ? 'rule' : 'person');
  }
  for (const decision of unanswered) settle(decision, byRule(decision), 'rule');
  if (otherwise) {
    for (const decision of unanswered.filter(isDoubt))
      settle(decision, decision[otherwise], otherwise === 'likely' ? 'person' : 'assumption');
  }
  return decisions;
}
