import { In, type EntityManager } from 'typeorm';
import { JournalChange } from '../accounts/pupils/journal/journal-change.entity';
import { JournalEntry } from '../accounts/pupils/journal/journal-entry.entity';
import { Enrolment } from '../accounts/pupils/store/enrolment.entity';
import { groupByName, isConfirmed, isEnrolled, type Names } from '../basics';
import { SchoolClass } from '../establishments/school-class.entity';
import type { DataSubject } from './find-person';

type Side = JournalChange['before'];

/** Their own, and any school's unconfirmed listing of their login. */
export async function enrolmentsOf(manager: EntityManager, { ids, keys }: DataSubject): Promise<Enrolment[]> {
  const rows = await manager.findBy(Enrolment, [{ pupilId: In(ids) }, { key: In(keys) }]);
  return rows.filter((row) => ids.includes(row.pupilId) || !isConfirmed(row));
}

/** With the fields that version 1.1.0 printed, when these were two tables. */
export async function exportEnrolments(manager: EntityManager, person: DataSubject, rows: Enrolment[]) {
  const classes = await manager.findBy(SchoolClass, { id: In(rows.flatMap(({ classId }) => classId ?? [])) });
  const named = (row: Enrolment) => ({ ...row, className: classes.find(({ id }) => id === row.classId)?.name });
  return {
    enrolments: rows.filter(isEnrolled).map(named),
    inactiveEnrolments: rows
      .filter((row) => !isEnrolled(row))
      .map((row) => ({
        ...named(row),
        confirmed: isConfirmed(row),
        declined: (row.leftFrom ?? row.state) === 'declined',
        anotherChild: !person.ids.includes(row.pupilId),
      })),
  };
}

/**
 * The journal's changes that name a pupil, and which side of each does. A mistake may have written them on another
 * child's account, so they are also sought by login: that reads the whole table.
 */
export async function changesNaming(manager: EntityManager, { ids, pupilKeys }: DataSubject, enrolments: Enrolment[]) {
  const query = manager.createQueryBuilder(JournalChange, 'change').where({ pupilId: In(ids) });
  for (const [rank, key] of pupilKeys.entries()) {
    const needle = { [`key${rank}`]: JSON.stringify(key) };
    query.orWhere(`INSTR(change.before, :key${rank}) > 0 OR INSTR(change.after, :key${rank}) > 0`, needle);
  }
  const changes = ids.length || pupilKeys.length ? await query.getMany() : [];
  const sides = changes.flatMap(({ before, after }) => [before, after]);
  const names = [...enrolments, ...sides.filter((side) => ids.includes(side?.id ?? ''))] as Names[];
  const isNamesake = (side: Names) => !names.length || names.some((own) => groupByName([own, side]).length === 1);
  const isTheirs = (side: Side) =>
    !!side && (ids.includes(side.id ?? '') || (pupilKeys.includes(side.loginKey ?? '') && isNamesake(side as Names)));
  return changes.flatMap((change) => {
    const [before = null, after = null] = [change.before, change.after].map((side) => (isTheirs(side) ? side : null));
    return before || after ? { ...change, before, after } : [];
  });
}

/** What the journal says that was done to them. */
export async function exportChanges(manager: EntityManager, changes: JournalChange[]) {
  const entries = await manager.findBy(JournalEntry, { id: In(changes.map(({ entryId }) => entryId)) });
  return entries
    .sort((left, right) => left.at - right.at)
    .flatMap(({ id, at, uai, action, actor, undone }) =>
      changes
        .filter(({ entryId }) => entryId === id)
        .map(({ before, after }) => ({ id, at, uai, action, actor, undone, before, after })),
    );
}
