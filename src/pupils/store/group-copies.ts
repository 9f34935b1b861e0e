import { In, LessThan, type EntityManager } from 'typeorm';
import { groupBy, idsOf, schoolYearStart } from '../../basics';
import { inChunks, insertRows, placeholders } from '../../platform';
import { enrolmentsAfter, enrolmentsBefore } from '../enrolment-lists';
import { groupsOf, isEnrolled, sameValue, subjectOf, type Change, type Enrolment } from '../model';
import { GroupMember } from './group-member.entity';
import { Group } from './group.entity';

// An enrolment holds the names of its groups. Labomep reads `groupe` and `inscription_groupe`, which are copies of
// those names. This file updates them after each list of changes.

function groupNamesOf(pupil: Enrolment | null): string[] {
  return pupil ? groupsOf(pupil) : [];
}

/** Labomep is told of the enrolled pupils only. */
function groupNamesForLabomep(pupil: Enrolment): string[] {
  return isEnrolled(pupil) ? groupsOf(pupil) : [];
}

async function readGroupsByName(tx: EntityManager, uai: string): Promise<Map<string, Group>> {
  const groups = await tx.findBy(Group, { uai });
  return new Map(groups.map((group) => [group.name, group]));
}

function groupsNamed(names: string[], byName: Map<string, Group>): Group[] {
  return names.map((name) => byName.get(name)).filter((group) => group !== undefined);
}

/** Creates those of these groups that do not exist. Returns all the school's groups by name, and those it created. */
export async function ensureGroups(
  tx: EntityManager,
  uai: string,
  names: Iterable<string>,
  handMadeNames = new Set<string>(),
): Promise<{ byName: Map<string, Group>; created: Group[] }> {
  const existing = await readGroupsByName(tx, uai);
  const missingNames = [...new Set(names)].filter((name) => !existing.has(name));
  if (!missingNames.length) return { byName: existing, created: [] };

  const rows = missingNames.map((name) => ({ uai, name, isHandMade: handMadeNames.has(name), filledAt: Date.now() }));
  await insertRows(tx, Group, rows);
  const byName = await readGroupsByName(tx, uai);
  return { byName, created: groupsNamed(missingNames, byName) };
}

/** It writes each group's row only once a year, so that pupils who sign in together do not queue for that row. */
export async function markGroupsAsThisYears(tx: EntityManager, groups: Group[]): Promise<void> {
  const yearStart = schoolYearStart();
  const lastYears = groups.filter(({ filledAt }) => filledAt < yearStart);
  await inChunks(idsOf(lastYears), (ids) =>
    tx.update(Group, { id: In(ids), filledAt: LessThan(yearStart) }, { filledAt: Date.now() }),
  );
}

function affectsGroups({ before, after }: Change): boolean {
  const namesBefore = groupNamesOf(before);
  const namesAfter = groupNamesOf(after);
  if (!namesBefore.length && !namesAfter.length) return false;
  return !sameValue(namesBefore, namesAfter) || before?.id !== after?.id || before?.state !== after?.state;
}

function groupNamesJoined({ before, after }: Change): string[] {
  const namesBefore = groupNamesOf(before);
  return groupNamesOf(after).filter((name) => !namesBefore.includes(name));
}

/** A missing group counts as hand-made if only teachers, and no file or ENT, have put these pupils in it. */
function ensureGroupsOfPupils(tx: EntityManager, uai: string, pupils: Enrolment[]) {
  const namesFromSources = new Set(pupils.flatMap(({ groups }) => groups));
  const namesFromTeachers = pupils.flatMap(({ chosenGroups }) => chosenGroups);
  const handMadeNames = new Set(namesFromTeachers.filter((name) => !namesFromSources.has(name)));
  return ensureGroups(tx, uai, [...namesFromSources, ...handMadeNames], handMadeNames);
}

async function rewriteMembers(
  tx: EntityManager,
  uai: string,
  changes: Change[],
  byName: Map<string, Group>,
): Promise<void> {
  const formerMembers = enrolmentsBefore(changes).filter((pupil) => groupNamesForLabomep(pupil).length);
  await inChunks(idsOf(formerMembers), (ids) =>
    tx.query(
      `DELETE FROM inscription_groupe WHERE eleve_id IN (${placeholders(ids)})
       AND groupe_id IN (SELECT id FROM groupe WHERE uai = ?)`,
      [...ids, uai],
    ),
  );
  const rows = enrolmentsAfter(changes).flatMap((pupil) =>
    groupNamesForLabomep(pupil).map((name) => ({ pupilId: pupil.id, groupId: byName.get(name)?.id })),
  );
  await insertRows(tx, GroupMember, rows);
}

/** Returns the groups that it had to create. */
export async function updateGroupCopies(tx: EntityManager, changes: Change[]): Promise<Group[]> {
  const createdGroups: Group[] = [];
  const changesBySchool = groupBy(changes.filter(affectsGroups), (change) => subjectOf(change).uai);
  for (const [uai, schoolChanges] of changesBySchool) {
    const { byName, created } = await ensureGroupsOfPupils(tx, uai, enrolmentsAfter(schoolChanges));
    createdGroups.push(...created);
    await rewriteMembers(tx, uai, schoolChanges, byName);
    const joinedNames = new Set(schoolChanges.flatMap(groupNamesJoined));
    await markGroupsAsThisYears(tx, groupsNamed([...joinedNames], byName));
  }
  return createdGroups;
}
