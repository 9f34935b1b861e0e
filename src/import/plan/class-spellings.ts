import { ClassNames, groupBy } from '../../basics';
import type { Enrolment } from '../../pupils/model';
import { quoted, type Issue } from '../issue';
import type { FilePupil } from '../rows/parsed-list';

/** A class that the file spells differently from the school or from most of its lines: `6 rubis` for `6e Rubis`. */
export interface ClassSpelling {
  written: string;
  /** The class that it is taken for. */
  className: string;
  lines: number[];
  /** A person has said that these are two different classes. */
  isApart: boolean;
}

/** Gives each class one spelling: the school's if it has that class, and otherwise the commonest in the file. */
export function unifyClasses(pupils: FilePupil[], present: Enrolment[], keptApart: string[] = []) {
  const spellings = findSpellings(pupils, present, keptApart);
  const accepted = spellings.filter(({ isApart }) => !isApart);
  const newNames = new Map(accepted.map(({ written, className }) => [written, className]));
  const unified = pupils.map((pupil) => {
    const className = newNames.get(pupil.className);
    return className ? { ...pupil, className } : pupil;
  });
  return { pupils: unified, spellings };
}

function findSpellings(pupils: FilePupil[], present: Enrolment[], keptApart: string[]): ClassSpelling[] {
  const knownNames = new ClassNames(present.map(({ className }) => className));
  const commonestFirst = [...groupBy(pupils, ({ className }) => className)];
  commonestFirst.sort(([, left], [, right]) => right.length - left.length);
  const spellings: ClassSpelling[] = [];
  for (const [written, classmates] of commonestFirst) {
    const className = knownNames.otherSpellingOf(written);
    if (className) {
      const lines = classmates.map(({ line }) => line);
      spellings.push({ written, className, lines, isApart: keptApart.includes(written) });
    } else {
      knownNames.add(written);
    }
  }
  return spellings;
}

export function spellingWarnings(spellings: ClassSpelling[]): Issue[] {
  return spellings
    .filter(({ isApart }) => !isApart)
    .map(({ written, className, lines }) => ({
      line: lines[0] ?? null,
      code: 'SAME_CLASS',
      message: `La classe ${quoted(written)} est prise pour ${quoted(className)}.`,
      option: `--keep-class ${JSON.stringify(written)}`,
    }));
}
