import { groupBy } from '../../basics';
import { repeatedLine, type Issue } from '../issue';
import type { FilePupil, ParsedList } from './parsed-list';

// Some lists have a line for each of a pupil's groups.

/** One pair of lines may be two namesakes, whom their school has put in different groups. */
const MIN_REPEATED_PUPILS = 2;
const MIN_REPEATED_SHARE = 0.05;

const LINE_FOR_EACH_GROUP: Issue = {
  line: null,
  code: 'ASSUMED',
  message:
    'Ce fichier a une ligne par groupe : les lignes qui ont le même nom et la même classe font un seul élève. Si l’une d’elles est un homonyme, reprenez-la.',
};

/** Gives a pupil the groups of a later line that repeats them. Returns the reason for skipping that line. */
export function addGroups(pupil: FilePupil, repetition: FilePupil): Issue {
  const issue = repeatedLine(repetition.line, pupil.line);
  const groups = new Set([...(pupil.groups ?? []), ...(repetition.groups ?? [])]);
  if (groups.size === (pupil.groups?.length ?? 0)) return issue;
  pupil.groups = [...groups];
  return { ...issue, message: 'Même élève que plus haut, avec un autre groupe : ses groupes sont réunis.' };
}

/** One child is not twice in one group. */
function haveDistinctGroups(lines: FilePupil[]): boolean {
  const groups = lines.flatMap((line) => line.groups ?? []);
  return lines.every((line) => line.groups?.length) && new Set(groups).size === groups.length;
}

/**
 * In a classic list with no id, a repeated line is usually a question. But if many pupils come again with another
 * group, that is how the list is made, and their lines are joined.
 */
export function joinLinesForGroups(list: ParsedList): ParsedList {
  if (!list.columns.groups) return list;
  const linesByPupil = [...groupBy(list.pupils, ({ line, repeats }) => repeats ?? line).values()];
  const repeated = linesByPupil.filter((lines) => lines.length > 1 && haveDistinctGroups(lines));
  if (repeated.length < Math.max(MIN_REPEATED_PUPILS, linesByPupil.length * MIN_REPEATED_SHARE)) return list;

  const joined = new Set<FilePupil>();
  const skipped = [...list.skipped];
  for (const [pupil, ...repetitions] of repeated) {
    for (const repetition of repetitions) {
      skipped.push(addGroups(pupil as FilePupil, repetition));
      joined.add(repetition);
    }
  }
  const pupils = list.pupils.filter((pupil) => !joined.has(pupil));
  return { ...list, pupils, skipped, warnings: [...list.warnings, LINE_FOR_EACH_GROUP] };
}
