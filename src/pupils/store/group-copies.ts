import { In, LessThan, type EntityManager } from 'typeorm';
import { groupBy, schoolYearStart } from '../../basics';
import { inChunks, insertRows, placeholders } from '../../platform';
import { groupsOf, isEnrolled, sameValue, subjectOf, type Change, type Enrolment } from '../model';
import { GroupMember } from './group-member.entity';
import { Group } from './group.entity';

// `groupe` and `inscription_groupe` follow from the enrolments. The store brings them in line with each list of changes.

const namesIn = (pupil: Enrolment | null) => (pupil ? groupsOf(pupil) : []);
const shownIn = (pupil: Enrolment | null) => namesIn(pupil && isEnrolled(pupil) ? pupil : null);

/** Creates the groups that are missing, and returns those, and all of them by name. */
export async function ensureGroups(
  tx: EntityManager,
  uai: string,
  names: Iterable<string>,
  handMade = new Set<string>(),
) {
  const read = async () => new Map((await tx.findBy(Group, { uai })).map((group) => [group.name, group]));
  const known = await read();
  const missing = [...new Set(names)].filter((name) => !known.has(name));
  await insertRows(
    tx,
    Group,
    missing.map((name) => ({ uai, name, isHandMade: handMade.has(name), filledAt: Date.now() })),
  );
  const byName = missing.length ? await read() : known;
  return { byName, created: missing.flatMap((name) => byName.get(name) ?? []) };
}

/** These groups are this year's. Written once a year, so that a class that signs in does not queue for their rows. */
export async function noteFilled(tx: EntityManager, groups: Group[]): Promise<void> {
  const yearStart = schoolYearStart();
  await inChunks(
    groups.flatMap(({ id, filledAt }) => (filledAt < yearStart ? id : [])),
    (ids) => tx.update(Group, { id: In(ids), filledAt: LessThan(yearStart) }, { filledAt: Date.now() }),
  );
}

/** Returns the groups that it had to create. */
export async function settleGroups(tx: EntityManager, changes: Change[]): Promise<Group[]> {
  const created: Group[] = [];
  const concerned = changes.filter(({ before, after }) => {
    const [was, is] = [namesIn(before), namesIn(after)];
    if (!was.length && !is.length) return false;
    return !sameValue(was, is) || before?.id !== after?.id || before?.state !== after?.state;
  });
  for (const [uai, atSchool] of groupBy(concerned, (change) => subjectOf(change).uai)) {
    const pupils = atSchool.flatMap(({ after }) => after ?? []);
    const fromSources = new Set(pupils.flatMap(({ groups }) => groups));
    const handMade = new Set(
      pupils.flatMap(({ chosenGroups }) => chosenGroups).filter((name) => !fromSources.has(name)),
    );
    const ensured = await ensureGroups(tx, uai, [...fromSources, ...handMade], handMade);
    const groups = ensured.byName;
    created.push(...ensured.created);

    await inChunks(
      atSchool.flatMap(({ before }) => (before && shownIn(before).length ? before.id : [])),
      (ids) =>
        tx.query(
          `DELETE FROM inscription_groupe WHERE eleve_id IN (${placeholders(ids)})
           AND groupe_id IN (SELECT id FROM groupe WHERE uai = ?)`,
          [...ids, uai],
        ),
    );
    const members = pupils.flatMap((pupil) =>
      shownIn(pupil).map((name) => ({ pupilId: pupil.id, groupId: groups.get(name)?.id })),
    );
    await insertRows(tx, GroupMember, members);
    const joined = atSchool.flatMap(({ before, after }) =>
      namesIn(after).filter((name) => !namesIn(before).includes(name)),
    );
    await noteFilled(
      tx,
      [...new Set(joined)].flatMap((name) => groups.get(name) ?? []),
    );
  }
  return created;
}
