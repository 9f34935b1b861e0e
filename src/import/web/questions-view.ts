import { shortDate } from '../../basics';
import { shortened } from '../../platform';
import type { Enrolment } from '../../pupils/model';
import type { Answers } from '../plan/decisions';
import type { Question } from '../plan/plan';

/** Enough for a question about each of a thousand pupils. */
const MAX_CHOICES = 3000;
const OTHER_CHOICES = [
  { value: 'new', label: 'un autre enfant' },
  { value: 'skip', label: 'une ligne en trop' },
];

const described = ({ lastName, firstName, className, leftAt }: Enrolment) =>
  `${lastName} ${firstName}, ${className || 'sans classe'}${leftAt ? ', parti' : ''}`;

/** A login is often an opaque code: it shows only where name and class do not tell two pupils apart. */
function labelOf(pupil: Enrolment, candidates: Enrolment[]): string {
  if (!candidates.some((other) => other !== pupil && described(other) === described(pupil))) return described(pupil);
  const lastIn = pupil.lastSignInAt ? `vu le ${shortDate(pupil.lastSignInAt)}` : 'jamais connecté';
  return `${described(pupil)} (${pupil.login}, ${lastIn})`;
}

/** Namesakes have up to twenty candidates each, so it is the choices that are counted. The rest is shown afterwards. */
function firstThatFit(questions: Question[]) {
  let choiceCount = 0;
  const firstTooMany = questions.findIndex(({ candidates }) => {
    choiceCount += candidates.length + OTHER_CHOICES.length;
    return choiceCount > MAX_CHOICES;
  });
  return shortened(questions, firstTooMany < 0 ? questions.length : firstTooMany);
}

/** The questions that have no likely answer come first, since the teacher must choose. Those answered come last. */
export function questionsView(questions: Question[], answers: Answers) {
  const unanswered = questions.filter(({ answer }) => !answer);
  const withoutLikely = new Set(unanswered.filter(({ likely }) => !likely));
  const withLikely = unanswered.filter(({ likely }) => likely);
  const answered = questions.filter(({ answer }) => answer);
  const notSeenYet = answered.filter(({ pupil }) => !answers.has(pupil.line));
  const seen = answered.filter(({ pupil }) => answers.has(pupil.line));
  const { items, ...counts } = firstThatFit([...withoutLikely, ...withLikely, ...notSeenYet, ...seen]);
  return {
    ...counts,
    likely: withLikely.length,
    open: items.filter((question) => withoutLikely.has(question)).map(({ pupil }) => pupil.line),
    isSettled: !unanswered.length,
    items: items.map((question) => ({
      ...question,
      choices: [
        ...question.candidates.map((pupil) => ({ value: pupil.id, label: labelOf(pupil, question.candidates) })),
        ...OTHER_CHOICES,
      ],
    })),
  };
}
