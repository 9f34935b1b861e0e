import { groupBy, MAX_GROUPS } from '../../basics';
import { isPresent, sortedNames, type Decision, type Enrolment } from '../../pupils/model';
import { quoted, type Issue } from '../issue';
import type { PlannedRow } from './plan';

// A pupil is in a group, and the file does not put them in it. Has the pupil left the group, or does the file's author
// not know of it? A teacher's list has that teacher's groups, and says nothing of those that SIECLE gave.

const MAX_GROUPS_NAMED = 5;

/** A group that some of the file's pupils are in, although the file does not put them in it. */
export interface UnlistedGroup {
  name: string;
  rows: PlannedRow[];
}

/** Whether a file that nobody has said anything of is taken to have all the groups of its pupils. */
export function seemsToGiveAllGroups(decisions: Decision[], schoolsPupils: Enrolment[], isEntFile: boolean): boolean {
  const listed = decisions.map(({ choice }) => choice).filter((choice) => typeof choice === 'object');
  const listsMostOfSchool = listed.length > schoolsPupils.filter(isPresent).length / 2;
  if (!listsMostOfSchool) return false;
  if (isEntFile) return true;
  const inFile = new Set(decisions.flatMap(({ claim }) => claim.groups ?? []));
  const stored = sortedNames(listed.flatMap(({ groups }) => groups));
  return stored.filter((name) => inFile.has(name)).length >= stored.length / 2;
}

export function findUnlistedGroups(rows: PlannedRow[]): UnlistedGroup[] {
  const memberships = rows.flatMap((row) => (row.unlistedGroups ?? []).map((name) => ({ name, row })));
  const byName = groupBy(memberships, ({ name }) => name);
  return sortedNames([...byName.keys()]).map((name) => ({ name, rows: byName.get(name)?.map(({ row }) => row) ?? [] }));
}

/** The file's author may expect pupils to leave these groups, so they are told that nobody does. */
export function keptGroupsWarnings(groups: UnlistedGroup[]): Issue[] {
  if (!groups.length) return [];
  const names = groups.slice(0, MAX_GROUPS_NAMED).map(({ name }) => quoted(name));
  const end = groups.length > MAX_GROUPS_NAMED ? ', entre autres' : '';
  const message = `Des élèves restent dans des groupes que ce fichier ne leur donne pas : ${names.join(', ')}${end}. S’il donne tous leurs groupes, indiquez-le.`;
  return [{ line: null, code: 'GROUPS_KEPT', message, option: '--replace-groups' }];
}

/** Each line has been checked, but a pupil also gets the groups of their other lines, and may keep those they had. */
export function tooManyGroupsErrors(rows: PlannedRow[]): Issue[] {
  const message = `Cet élève aurait plus de ${MAX_GROUPS} groupes. Gardez seulement ceux qui servent dans Labomep.`;
  return rows
    .filter(({ groups = [] }) => groups.length > MAX_GROUPS)
    .map(({ line }) => ({ line, code: 'TOO_LONG', message }));
}
