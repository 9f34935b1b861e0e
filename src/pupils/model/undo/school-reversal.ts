import type { Changes, Division, DivisionChange } from '../change';
import { isInUse, membersOf, putDivision } from '../decide/divisions';
import { followMode } from '../decide/mode';
import type { Draft } from '../draft';
import { carryMembers } from './fields';

// Taking back what an entry did to the school itself, once its pupils have been taken back.

const isSame = (one: Division | null, other: Division) => one?.kind === other.kind && one.id === other.id;

/** A class or a group that the entry made goes, unless someone is still in it. */
function takeBackCreation(school: Draft, current?: Division): void {
  if (current && !membersOf(school, current).length) school.changeDivision(current, null);
}

/**
 * It comes back under its own id, and takes the place of one that a file or a sign-in has made again under its name.
 * It cannot if a teacher has given that name to another.
 */
function takeBackRemoval(school: Draft, removed: Division, since: DivisionChange[]): boolean {
  const namesake = school.division(removed.kind, removed.name);
  const renames = (division: Division, { before, after }: DivisionChange) =>
    isSame(before, division) && after?.name !== before?.name;
  if (namesake && (namesake.isHandMade || since.some((later) => renames(namesake, later)))) return false;
  putDivision(school, null, removed);
  return true;
}

/** A former name comes back unless the class has been renamed again, or another that is in use has that name. */
function takeBackEdit(school: Draft, current: Division | undefined, before: Division, after: Division): boolean {
  const isRenamed = before.name !== after.name && current?.name !== before.name;
  const namesake = school.division(before.kind, before.name);
  if (isRenamed && (current?.name !== after.name || (namesake && isInUse(school, namesake)))) return false;
  if (current) {
    const teachers = carryMembers(current.teachers, after.teachers, before.teachers);
    putDivision(school, current, { ...current, name: isRenamed ? before.name : current.name, teachers });
  }
  return true;
}

/** Returns the classes and groups that cannot go back. `since` is what later entries did to any of them. */
export function takeBackDivisions(school: Draft, changes: DivisionChange[], since: DivisionChange[]): Division[] {
  const refused: Division[] = [];
  // Those that come back are last, since a name may first have to be freed for them.
  for (const { before, after } of changes.toSorted((left, right) => Number(!left.after) - Number(!right.after))) {
    const current = school.divisions.find((division) => isSame(before ?? after, division));
    if (!before) {
      takeBackCreation(school, current);
      continue;
    }
    const isBack = after
      ? takeBackEdit(school, current, before, after)
      : !!current || takeBackRemoval(school, before, since);
    if (!isBack) refused.push(current ?? before);
  }
  return refused;
}

/** Returns false if automatic admission has been set otherwise since. A school that has ENT pupils stays in ENT mode. */
export function takeBackMode(school: Draft, { mode }: Changes): boolean {
  const current = school.mode;
  const setsAdmission = !!mode && mode.before.autoAdmitOrigin !== mode.after.autoAdmitOrigin;
  const isPossible =
    !setsAdmission || [mode.before, mode.after].some((one) => one.autoAdmitOrigin === current.autoAdmitOrigin);
  if (mode && isPossible) {
    school.mode = {
      entSince: mode.before.entSince === mode.after.entSince ? current.entSince : mode.before.entSince,
      autoAdmitOrigin: setsAdmission ? mode.before.autoAdmitOrigin : current.autoAdmitOrigin,
    };
  }
  followMode(school, current.entSince ?? school.now);
  return isPossible;
}
