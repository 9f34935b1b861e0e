import { In, type EntityManager } from 'typeorm';
import { JournalChange } from '../accounts/pupils/journal/journal-change.entity';
import { JournalEntry } from '../accounts/pupils/journal/journal-entry.entity';
import { Enrolment } from '../accounts/pupils/store/enrolment.entity';
import { groupByName, isConfirmed, isEnrolled, judgeSignIn, type EnrolledPupil, type Names } from '../basics';
import { SchoolClass } from '../establishments/school-class.entity';
import type { DataSubject } from './find-person';

type Side = JournalChange['before'];

const areNamesakes = (one: Names, other: Names) => groupByName([one, other]).length === 1;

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
  const isOwn = (name: Names) => names.some((own) => areNamesakes(own, name));
  const isNamesake = (side: NonNullable<Side>) =>
    !names.length || [side as Names, side.reference ?? [], side.aliases ?? []].flat().some(isOwn);
  const isTheirs = (side: Side) =>
    !!side && (ids.includes(side.id ?? '') || (pupilKeys.includes(side.loginKey ?? '') && isNamesake(side)));
  return changes.flatMap((change) => {
    const [before = null, after = null] = [change.before, change.after].map((side) => (isTheirs(side) ? side : null));
    return before || after ? { ...change, before, after } : [];
  });
}

/** Who a side of a change is about: the ENT's word, or else the school's. */
function childOn(side: NonNullable<Side>) {
  const { lastName = '', firstName = '' } = side.reference?.firstName ? side.reference : side;
  return { lastName, firstName, className: '' };
}

/** The other children whom an undoing or a parting has taken off these enrolments' account. */
function takenOff(enrolments: Enrolment[], changes: JournalChange[], entries: JournalEntry[]): Names[] {
  const repairs = entries.filter(({ action }) => ['entry.undone', 'pupil.split'].includes(action)).map(({ id }) => id);
  const own = enrolments.map(
    (row) => ({ ...row, className: '', aliases: row.aliases ?? [] }) as unknown as EnrolledPupil,
  );
  return changes
    .flatMap(({ entryId, before }) => (before && repairs.includes(entryId) ? childOn(before) : []))
    .filter((child) => judgeSignIn(own, child).verdict !== 'same');
}

/** What the journal says that was done to them, without the child with whom a mistake had them share an account. */
export async function exportChanges(manager: EntityManager, person: DataSubject, enrolments: Enrolment[]) {
  const changes = await changesNaming(manager, person, enrolments);
  const entries = await manager.findBy(JournalEntry, { id: In(changes.map(({ entryId }) => entryId)) });
  const others = takenOff(enrolments, changes, entries);
  const shown = (side: Side): Side => {
    if (!side) return null;
    const child = childOn(side);
    if (person.ids.includes(side.id ?? '')) return others.some((other) => areNamesakes(other, child)) ? null : side;
    const { state, origin, login, className } = side;
    return { state, origin, login, ...child, className };
  };
  return entries
    .sort((left, right) => left.at - right.at)
    .flatMap(({ id, at, uai, action, actor, undone }) =>
      changes
        .filter(({ entryId }) => entryId === id)
        .map(({ before, after }) => ({
          id,
          at,
          uai,
          action,
          actor,
          undone,
          before: shown(before),
          after: shown(after),
        })),
    );
}
