import { byLevel, detailsOf, groupBy, findOtherSpelling } from '../../basics';
import { contestedAccount, isFullyDescribed, stampOf, type Attempt } from '../../pupils';
import { answerFor, needsAnswer, type Verdict } from '../../pupils/model';

/** Up to this many, the names of those who wait are shown without a click. */
const FEW_WAITING = 5;

/** A waiting pupil, with the stamp that a form sends back to say whom the teacher saw. */
export const attemptView = (attempt: Attempt) => ({ ...attempt, seen: stampOf(attempt) });

/** Someone who came by a login whose account may not be theirs. Of another school's account, it shows no name. */
export function doubtView(attempt: Attempt, verdict?: Verdict) {
  const account = contestedAccount(verdict);
  if (!account) return undefined;
  return {
    attempt: attemptView(attempt),
    answer: account.id,
    holder: account.uai === attempt.uai ? account : undefined,
  };
}

function likelyAnswerView(attempt: Attempt, { likely }: Verdict) {
  const answer = isFullyDescribed(attempt) && answerFor(likely);
  if (!answer) return undefined;
  const pupil = typeof likely === 'object' ? { ...detailsOf(likely), leftAt: likely.leftAt } : null;
  return { attempt, pupil, seen: stampOf(attempt, answer) };
}

/** The doubts that have a likely answer, and what the form that accepts them all must send. */
function likelyView(verdicts: Map<Attempt, Verdict>) {
  const views = [...verdicts].map(([attempt, verdict]) => likelyAnswerView(attempt, verdict));
  const answers = views.filter((view) => view !== undefined);
  return { answers, seen: answers.map(({ seen }) => seen).join(' ') };
}

/** How many of these pupils one button would admit. It leaves those who may have an account already. */
function admissibleAmong(pupils: { needsAnswer: boolean }[]) {
  const admissible = pupils.filter((pupil) => !pupil.needsAnswer).length;
  return { admissible, areSeveral: admissible > 1, areAll: admissible === pupils.length };
}

/** Who waits at a school. The teacher's own classes come first. */
export function waitingView(verdicts: Map<Attempt, Verdict>, ownClasses: string[], autoAdmitOrigin: string | null) {
  const doubts = [...verdicts].map(([attempt, verdict]) => doubtView(attempt, verdict));
  const attempts = [...verdicts]
    .filter(([, verdict]) => !contestedAccount(verdict))
    .map(([attempt, verdict]) => ({ ...attemptView(attempt), needsAnswer: needsAnswer(verdict) }));
  const plainPupils = attempts.filter(isFullyDescribed);
  const classes = [...groupBy(plainPupils, ({ className }) => className)].map(([name, pupils]) => ({
    name,
    pupils,
    ...admissibleAmong(pupils),
    isMine: ownClasses.includes(findOtherSpelling(name, ownClasses) ?? name),
  }));
  const inLevelOrder = byLevel(classes, ({ name }) => name).flat();
  return {
    total: verdicts.size,
    doubts: doubts.filter((doubt) => doubt !== undefined),
    likely: likelyView(verdicts),
    all: classes.length > 1 && admissibleAmong(plainPupils),
    canBeAutomatic: attempts.some((one) => one.isPupil && !one.isUnplaced && one.origin !== autoAdmitOrigin),
    isFew: attempts.length <= FEW_WAITING,
    classes: [...inLevelOrder.filter(({ isMine }) => isMine), ...inLevelOrder.filter(({ isMine }) => !isMine)],
    others: attempts.filter((attempt) => !isFullyDescribed(attempt)),
  };
}
