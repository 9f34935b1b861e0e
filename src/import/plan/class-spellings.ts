import { groupBy, nearClass } from '../../basics';
import { quoted, type Issue } from '../issue';
import type { FilePupil } from '../rows/parsed-list';
import type { Enrolment } from '../../pupils/model';

/** A class that the file spells otherwise than the school, or than most of its own lines. */
export interface ClassSpelling {
  written: string;
  className: string;
  lines: number[];
  /** Someone said that these are two classes. */
  isApart: boolean;
}

/** Gives each class one name: the school's if it has that class, and else the file's commonest. */
export function unifyClasses(pupils: FilePupil[], present: Enrolment[], keptApart: string[] = []) {
  const classNames = [...new Set(present.map(({ className }) => className))];
  const written = [...groupBy(pupils, ({ className }) => className)].sort(
    ([, few], [, many]) => many.length - few.length,
  );
  const spellings: ClassSpelling[] = [];
  for (const [name, lines] of written) {
    const className = nearClass(name, classNames);
    if (!className) classNames.push(name);
    else
      spellings.push({
        written: name,
        className,
        lines: lines.map(({ line }) => line),
        isApart: keptApart.includes(name),
      });
  }
  const renamed = new Map(spellings.filter(({ isApart }) => !isApart).map((one) => [one.written, one.className]));
  const unified = pupils.map((pupil) => {
    const className = renamed.get(pupil.className);
    return className ? { ...pupil, className } : pupil;
  });
  return { pupils: unified, spellings };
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
