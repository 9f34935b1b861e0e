import { groupBy, judgeListing, NameIndex } from '../../basics';
import type { Question } from './plan';
import type { Progress } from './progress';

/** The candidate with this name, or nearly, who alone fits the line's class best. If none fits at all, a new pupil. */
function likelyFor({ pupil, candidates }: Question, progress: Progress, taken: Set<unknown>): string | undefined {
  const free = candidates.filter(({ id }) => !taken.has(id));
  const near = new NameIndex(free).doubtsAbout(pupil);
  const alike = free.filter(
    (known) => near.includes(known) || (known.login === pupil.login && judgeListing(known, pupil).verdict === 'same'),
  );
  const [best, rival] = alike.sort((left, right) => progress.fit(right, pupil) - progress.fit(left, pupil));
  if (!best || !progress.fit(best, pupil)) {
    // A nickname, or a pupil who repeats a year, is for a person to recognise.
    const mayBeKnown = free.some((known) => progress.fit(known, pupil) === 2 || known.className === pupil.className);
    return mayBeKnown || pupil.repeats ? undefined : 'new';
  }
  return rival && progress.fit(rival, pupil) === progress.fit(best, pupil) ? undefined : best.id;
}

/** Marks the likely answer to each open question. An account that is likely for two lines is so for neither. */
export function markLikelyAnswers(questions: Question[], progress: Progress): void {
  const taken = new Set(questions.map(({ answer }) => answer));
  const open = questions.filter(({ answer }) => !answer);
  for (const [likely, alike] of groupBy(open, (question) => likelyFor(question, progress, taken)))
    if (likely === 'new' || alike.length === 1) for (const question of alike) question.likely = likely;
}
