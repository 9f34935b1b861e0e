import { shortDate, shortened } from '../../platform';
import type { Question } from '../plan/plan';
import type { Enrolment } from '../../pupils/model';

const described = ({ lastName, firstName, className, leftAt }: Enrolment) =>
  `${lastName} ${firstName}, ${className || 'sans classe'}${leftAt ? ', parti' : ''}`;

/** A login is often an opaque code: it shows only where name and class do not tell two pupils apart. */
function labelOf(pupil: Enrolment, candidates: Enrolment[]): string {
  if (!candidates.some((other) => other !== pupil && described(other) === described(pupil))) return described(pupil);
  const lastIn = pupil.lastSignInAt ? `vu le ${shortDate(pupil.lastSignInAt)}` : 'jamais connecté';
  return `${described(pupil)} (${pupil.login}, ${lastIn})`;
}

/** Those that need a person's own choice come first. */
export function questionsView(questions: Question[]) {
  const unanswered = questions.filter(({ answer }) => !answer);
  const open = new Set(unanswered.filter(({ likely }) => !likely));
  const { items, ...counts } = shortened([...open, ...questions.filter((question) => !open.has(question))]);
  return {
    ...counts,
    likely: unanswered.length - open.size,
    open: items.filter((question) => open.has(question)).map(({ pupil }) => pupil.line),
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
