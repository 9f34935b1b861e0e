import { byLevel, detailsOf, groupBy, nearClass } from '../../basics';
import { contestedAccount, isPlainPupil, stampOf, type WaitingPupil } from '../../pupils';
import { answerFor, needsAnswer, type Verdict } from '../../pupils/model';

/** Up to this many, the names of those who wait are shown without a click. */
const FEW_WAITING = 5;

/** As a form needs it. */
export const attemptView = (attempt: WaitingPupil) => ({ ...attempt, seen: stampOf(attempt) });

/** Someone who came by a login whose account may not be theirs. Of another school's account, it shows no name. */
export function doubtView(attempt: WaitingPupil, verdict?: Verdict) {
  const account = contestedAccount(verdict);
  if (!account) return undefined;
  return {
    attempt: attemptView(attempt),
    answer: account.id,
    holder: account.uai === attempt.uai ? account : undefined,
  };
}

/** The doubts that have a likely answer, and what the form that accepts them all must carry. */
function likelyView(verdicts: Map<WaitingPupil, Verdict>) {
  const likely = [...verdicts].flatMap(([attempt, verdict]) => {
    const answer = isPlainPupil(attempt) && answerFor(verdict.likely);
    const pupil =
      typeof verdict.likely === 'object' ? { ...detailsOf(verdict.likely), leftAt: verdict.likely.leftAt } : null;
    return answer ? { attempt, pupil, seen: stampOf(attempt, answer) } : [];
  });
  return { answers: likely, seen: likely.map(({ seen }) => seen).join(' ') };
}

/** How many of these pupils one button would admit. It leaves those who may have an account already. */
function admissibleAmong(pupils: { needsAnswer: boolean }[]) {
  const admissible = pupils.filter((pupil) => !pupil.needsAnswer).length;
  return { admissible, areSeveral: admissible > 1, areAll: admissible === pupils.length };
}

/** Who waits at a school. The teacher's own classes come first. */
export function waitingView(verdicts: Map<WaitingPupil, Verdict>, ownClasses: string[], admitting: string | null) {
  const attempts = [...verdicts]
    .filter(([, verdict]) => !contestedAccount(verdict))
    .map(([attempt, verdict]) => ({ ...attemptView(attempt), needsAnswer: needsAnswer(verdict) }));
  const plain = attempts.filter(isPlainPupil);
  const classes = [...groupBy(plain, ({ className }) => className)].map(([name, pupils]) => ({
    name,
    pupils,
    ...admissibleAmong(pupils),
    isMine: ownClasses.includes(nearClass(name, ownClasses) ?? name),
  }));
  return {
    total: verdicts.size,
    doubts: [...verdicts].flatMap(([attempt, verdict]) => doubtView(attempt, verdict) ?? []),
    likely: likelyView(verdicts),
    all: classes.length > 1 && admissibleAmong(plain),
    canBeAutomatic: attempts.some(({ isPupil, isUnplaced, origin }) => isPupil && !isUnplaced && origin !== admitting),
    isFew: attempts.length <= FEW_WAITING,
    classes: byLevel(classes, ({ name }) => name)
      .flat()
      .sort((left, right) => Number(right.isMine) - Number(left.isMine)),
    others: attempts.filter((attempt) => !isPlainPupil(attempt)),
  };
}
