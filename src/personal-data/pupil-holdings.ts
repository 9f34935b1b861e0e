import { In, type EntityManager } from 'typeorm';
import { detailsOf } from '../basics';
import { snapshotOf, type ChildTraces } from '../pupils';
import { JournalEntry } from '../pupils/journal/journal-entry.entity';
import {
  childOn,
  isConfirmed,
  isEnrolled,
  namesChild,
  ownersNamesOf,
  signedInAs,
  type Enrolment,
} from '../pupils/model';
import { EnrolmentRow } from '../pupils/store/enrolment.entity';

/** As they are stored, with the fields that version 1.1.0 printed when these were two tables. */
async function exportEnrolments(manager: EntityManager, { child, enrolments }: ChildTraces) {
  const classNames = new Map(enrolments.map(({ enrolmentId, className }) => [enrolmentId, className || undefined]));
  const stored = await manager.findBy(EnrolmentRow, { enrolmentId: In([...classNames.keys()]) });
  const rows = stored.map((row) => ({ ...row, className: classNames.get(row.enrolmentId) }));
  return {
    enrolments: rows.filter(isEnrolled),
    inactiveEnrolments: rows
      .filter((row) => !isEnrolled(row))
      .map((row) => ({
        ...row,
        confirmed: isConfirmed(row),
        declined: (row.leftFrom ?? row.state) === 'declined',
        anotherChild: !child.accounts.includes(row.pupilId),
      })),
  };
}

/** What the journal says that was done to them, without the child with whom a mistake had them share an account. */
async function exportChanges(manager: EntityManager, { child, changes, neighboursChanges }: ChildTraces) {
  const entryIds = [...changes, ...neighboursChanges.map(({ change }) => change)].map(({ entryId }) => entryId);
  const entries = await manager.find(JournalEntry, { where: { id: In(entryIds) }, order: { at: 'ASC', id: 'ASC' } });
  const repairs = entries.filter(({ action }) => action === 'entry.undone' || action === 'pupil.split');
  const takenOff = changes
    .flatMap(({ entryId, before }) => (before && repairs.some(({ id }) => id === entryId) ? childOn(before) : []))
    .filter((other) => !signedInAs(child, other));

  const ownSide = (side: Enrolment | null) => {
    if (!side || (takenOff.length && signedInAs({ ...child, names: takenOff }, childOn(side)))) return null;
    return snapshotOf({ ...side, aliases: side.aliases.filter((alias) => signedInAs(child, alias)) });
  };
  const sideOnOthers = (side: Enrolment | null, owner: Enrolment) => {
    const named = side && { ...childOn(side), aliases: [], reference: null };
    if (!named || !namesChild(child, named, ownersNamesOf(child, owner))) return null;
    return { state: named.state, origin: named.origin, login: named.login, ...detailsOf(named) };
  };
  const shown = [
    ...changes.map(({ entryId, before, after }) => ({ entryId, before: ownSide(before), after: ownSide(after) })),
    ...neighboursChanges
      .map(({ change: { entryId, before, after }, owner }) => ({
        entryId,
        before: sideOnOthers(before, owner),
        after: sideOnOthers(after, owner),
      }))
      .filter(({ before, after }) => before ?? after),
  ];
  return entries.flatMap(({ id, at, uai, action, actor, undone }) =>
    shown
      .filter(({ entryId }) => entryId === id)
      .map(({ before, after }) => ({ id, at, uai, action, actor, undone, before, after })),
  );
}

/** What a child's traces add to an export, by kind of data. */
export async function exportChild(manager: EntityManager, traces: ChildTraces): Promise<Record<string, object[]>> {
  const { waiting, sessions, visits } = traces;
  return {
    sessions,
    waiting,
    visits: visits.toSorted((left, right) => left.at - right.at),
    ...(await exportEnrolments(manager, traces)),
    journal: await exportChanges(manager, traces),
  };
}

/** Who an account was, if all that is left of it is another school's listing. */
export function lastHolderIn({ enrolments, neighbours, child }: ChildTraces) {
  const onAccount = [...enrolments, ...neighbours].filter(({ id }) => child.accounts.includes(id));
  return onAccount.some(isConfirmed) ? null : (onAccount.find(({ reference }) => reference)?.reference ?? null);
}
