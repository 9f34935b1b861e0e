import type { Enrolment } from '../enrolment';
import { isDoubt, type Claim, type Verdict } from './verdict';

/** Who a claim is taken for. `skip` leaves the claim out. */
export type Choice = Enrolment | 'new' | 'skip';

/** A verdict, with what is to be done about it. */
export interface Decision extends Verdict {
  /** Undefined while a doubt has no usable answer. */
  choice?: Choice;
  /** Who made the choice. */
  by?: 'rule' | 'person' | 'assumption';
}

export interface Answers {
  /** What a person said of a claim: a pupil's id or login, `new` or `skip`. */
  answerTo: (claim: Claim) => string | undefined;
  /** Which of the verdict's own answers a doubt takes when it is given none. By default, it gets no choice. */
  otherwise?: 'likely' | 'assumed';
}

/** A choice, as a form sends it. */
export const answerFor = (choice?: Choice) => (typeof choice === 'object' ? choice.id : choice);

/** The answers that mean this pupil: their id, and their login unless it has gone to another child. */
export const answersNaming = ({ id, login, loginKey }: Enrolment) => (loginKey ? [login, id] : [id]);

/** The pupils whom an answer may name. */
function pupilsToChooseFrom({ rule, candidates, holder, pupil }: Verdict): Enrolment[] {
  // Someone has already said that no login has changed.
  if (rule === 'name-under-other-login') return [];
  // When the rule has passed over the holder of an ENT login, a person may still choose them.
  return holder && holder !== pupil && holder.origin ? [...candidates, holder] : candidates;
}

function choiceByRule(verdict: Verdict): Choice | undefined {
  if (isDoubt(verdict)) return undefined;
  return verdict.pupil ?? 'new';
}

function choiceNamedBy(said: string, verdict: Verdict, taken: Set<Enrolment>): Choice | undefined {
  if (said === 'new' || said === 'skip') return said;
  return pupilsToChooseFrom(verdict).find((pupil) => answersNaming(pupil).includes(said) && !taken.has(pupil));
}

/** It names every field, because spread objects take three times the memory, and a file has one for each line. */
function undecided({ claim, rule, pupil, holder, candidates, likely, assumed, hasFormerLogin }: Verdict): Decision {
  return { claim, rule, pupil, holder, candidates, likely, assumed, hasFormerLogin, choice: undefined, by: undefined };
}

/**
 * Turns verdicts into decisions, with people's answers. No pupil goes to two claims: the claim that is settled second
 * gets no choice. So the order matters, and it runs from the surest choices to the least sure.
 */
export function settleVerdicts(verdicts: Verdict[], answers: Answers): Decision[] {
  const { otherwise } = answers;
  const decisions = verdicts.map(undecided);
  const taken = new Set<Enrolment>();
  const settle = (decision: Decision, choice: Choice | undefined, by: Decision['by']) => {
    if (!choice) return;
    if (typeof choice === 'object') {
      if (taken.has(choice)) return;
      taken.add(choice);
    }
    decision.choice = choice;
    decision.by = by;
  };

  // 1. The verdicts that no answer can change.
  const answered = new Map<Decision, string>();
  const unanswered: Decision[] = [];
  for (const decision of decisions) {
    const mayBeAnswered = isDoubt(decision) || pupilsToChooseFrom(decision).length > 0;
    if (!mayBeAnswered) {
      settle(decision, choiceByRule(decision), 'rule');
      continue;
    }
    const said = answers.answerTo(decision.claim);
    if (said) answered.set(decision, said);
    else unanswered.push(decision);
  }

  // 2. People's answers. One that only repeats the rule is counted as the rule's.
  for (const [decision, said] of answered) {
    const choice = choiceNamedBy(said, decision, taken);
    settle(decision, choice, choice === choiceByRule(decision) ? 'rule' : 'person');
  }

  // 3. The verdicts that a person could have changed, and did not.
  for (const decision of unanswered) settle(decision, choiceByRule(decision), 'rule');

  // 4. The doubts that are left. Taking the likely answers is a person's choice.
  if (otherwise) {
    const by = otherwise === 'likely' ? 'person' : 'assumption';
    for (const decision of unanswered.filter(isDoubt)) settle(decision, decision[otherwise], by);
  }
  return decisions;
}
