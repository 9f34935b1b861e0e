import { shortDate, shortened } from '../../platform';
import type { Enrolment } from '../../pupils/model';
import type { Question } from '../plan/plan';

const described = ({ lastName, firstName, className, leftAt }: Enrolment) =>
  `${lastName} ${firstName}, ${className || 'sans classe'}${leftAt ? ', parti' : ''}`;

/** A login is often an opaque code: it shows only where name and class do not tell two pupils apart. */
function labelOf(pupil: Enrolment, candidates: Enrolment[]): string {
  if (!candidates.some((other) => other !== pupil && described(other) === described(pupil))) return described(pupil);
  const lastIn = pupil.lastSignInAt ? `vu le ${shortDate(pupil.lastSignInAt)}` : 'jamais connecté';
  return `${described(pupil)} (${pupil.login}, ${lastIn})`;
}

/** The questions that have no likely answer come first, since the teacher must choose. */
export function questionsView(questions: Question[]) {
  const unanswered = questions.filter(({ answer }) => !answer);
  const withoutLikely = new Set(unanswered.filter(({ likely }) => !likely));
  const others = questions.filter((question) => !withoutLikely.has(question));
  const { items, ...counts } = shortened([...withoutLikely, ...others]);
  return {
    ...counts,
    likely: unanswered.length - withoutLikely.size,
    open: items.filter((question) => withoutLikely.has(question)).map(({ pupil }) => pupil.line),
    isSettled: !unanswered.length,
    items: items.map((question) => ({
      ...question,
      choices: [
        ...question.candidates.map((pupil) => ({ value: pupil.id, label: labelOf(pupil, question.candidates) })),
        { value: 'new', label: 'un autre enfant' },
        { value: 'skip', label: 'une ligne en trop' },
      ],
    })),
  };
}
