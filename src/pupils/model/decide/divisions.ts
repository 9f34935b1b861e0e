import type { Division, OwnTeacher } from '../change';
import type { Draft } from '../draft';
import { groupsOf, isPresent, type Enrolment } from '../enrolment';
import { withDetails, leaveGroups, renameGroup } from './transitions';

// What happens to a class or a group as a whole. The draft must know the whole school.

export function isIn({ kind, name }: Division, pupil: Enrolment): boolean {
  return kind === 'class' ? pupil.className === name : groupsOf(pupil).includes(name);
}

/** Leavers included, since they come back to it. */
export const membersOf = (school: Draft, division: Division) => school.pupils.filter((pupil) => isIn(division, pupil));

/** Whether pages show it. One that they do not show gives up its name to whoever wants it. */
export const isInUse = (school: Draft, division: Division) =>
  division.isHandMade || membersOf(school, division).some(isPresent);

/** Those of both, each once. */
export function joinTeachers(first: OwnTeacher[], second: OwnTeacher[]): OwnTeacher[] {
  return [...first, ...second.filter(({ id }) => !first.some((teacher) => teacher.id === id))];
}

function renameOnPupils(school: Draft, division: Division, to: string): void {
  for (const pupil of membersOf(school, division))
    school.set(
      division.kind === 'class' ? withDetails(pupil, { className: to }) : renameGroup(pupil, division.name, to),
    );
}

/** Stores a class or a group under its name. Another that had that name goes, and leaves it its pupils and teachers. */
export function putDivision(school: Draft, current: Division | null, next: Division): void {
  const namesake = school.division(next.kind, next.name);
  const replaced = namesake === current ? undefined : namesake;
  if (replaced) school.changeDivision(replaced, null);
  school.changeDivision(current, { ...next, teachers: joinTeachers(next.teachers, replaced?.teachers ?? []) });
  if (current && current.name !== next.name) renameOnPupils(school, current, next.name);
}

export function mergeClasses(school: Draft, gone: Division, kept: Division): void {
  renameOnPupils(school, gone, kept.name);
  school.changeDivision(gone, null, kept.name);
  school.changeDivision(kept, { ...kept, teachers: joinTeachers(kept.teachers, gone.teachers) });
}

export function removeGroups(school: Draft, groups: Division[]): void {
  const names = groups.map(({ name }) => name);
  for (const pupil of school.pupils) school.set(leaveGroups(pupil, names));
  for (const group of groups) school.changeDivision(group, null);
}
