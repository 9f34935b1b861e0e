import { groupBy, type EnrolledPupil } from '../../basics';
import type { FilePupil } from '../rows/parsed-list';
import { namesakes } from './doubts';
import { sameDetails, type Match } from './plan';
import { MAX_CANDIDATES, type Questions } from './questions';

/** Says who each line is, among lines and stored pupils that all have one name. What is in doubt becomes a question. */
export function matchNamesakes(
  lines: FilePupil[],
  stored: EnrolledPupil[],
  questions: Questions,
): Map<FilePupil, Match> {
  const [onlyLine, onlyStored] = [lines[0], stored[0]];
  if (onlyLine && lines.length === 1 && !onlyStored && !onlyLine.repeats) return new Map([[onlyLine, 'new']]);
  if (onlyLine && onlyStored && lines.length === 1 && stored.length === 1) return new Map([[onlyLine, onlyStored]]);

  // In a new year, a pupil may well move up into their namesake's former class.
  const { year } = questions.progress();
  const pairs = year === 'new' ? new Map<FilePupil, EnrolledPupil>() : pairByClass(lines, stored);
  const paired = new Set(pairs.values());
  const [openLines, free] = [lines.filter((line) => !pairs.has(line)), stored.filter((pupil) => !paired.has(pupil))];
  // Unless the file shows that classes stay as they are, one who has changed class means that the others may have. The
  // pairs are then only proposed.
  const mayAllMove = year !== 'same' && openLines.length > 0 && free.length > 0 && stored.length <= MAX_CANDIDATES;
  const matches = new Map<FilePupil, Match>(mayAllMove ? [] : pairs);
  const candidates = mayAllMove ? [...free, ...paired] : free.slice(0, MAX_CANDIDATES);
  for (const pupil of mayAllMove ? [...openLines, ...pairs.keys()] : openLines) {
    const isNew = !candidates.length && !pupil.repeats;
    // Leavers alone do not stop a command.
    const assumed = free.every(({ leftAt }) => leftAt) && !pupil.repeats ? 'new' : undefined;
    const match = isNew
      ? 'new'
      : questions.ask(pupil, candidates, { ...namesakes(pupil, candidates), assumed }, pairs.get(pupil)?.login);
    if (match) matches.set(pupil, match);
  }
  return matches;
}

/** Within one class, namesakes pair up when there is one on each side, or when nothing would change anyway. */
function pairByClass(lines: FilePupil[], stored: EnrolledPupil[]): Map<FilePupil, EnrolledPupil> {
  const pairs = new Map<FilePupil, EnrolledPupil>();
  const storedByClass = groupBy(stored, ({ className }) => className);
  const spelling = ({ lastName, firstName }: FilePupil | EnrolledPupil) => `${lastName}\n${firstName}`;
  const bySpelling = <Pupil extends FilePupil | EnrolledPupil>(pupils: Pupil[]) =>
    pupils.toSorted((left, right) => spelling(left).localeCompare(spelling(right)));
  for (const [className, classLines] of groupBy(lines, (line) => line.className)) {
    const classmates = bySpelling(storedByClass.get(className) ?? []);
    const couples = bySpelling(classLines).flatMap((line, index) =>
      classmates[index] ? { line, pupil: classmates[index] } : [],
    );
    const isOneToOne = classmates.length === 1 && classLines.filter(({ repeats }) => !repeats).length === 1;
    const changesNothing = couples.every(({ line, pupil }) => sameDetails(line, pupil) && !line.siecleId);
    if (isOneToOne || changesNothing) for (const { line, pupil } of couples) pairs.set(line, pupil);
  }
  return pairs;
}
