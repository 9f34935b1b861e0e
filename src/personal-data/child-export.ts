import { In, type EntityManager } from 'typeorm';
import { detailsOf, idsOf } from '../basics';
import { definitionOf, snapshotOf, type ChildTraces } from '../pupils';
import { JournalEntry } from '../pupils/journal/journal-entry.entity';
import {
  fitsNames,
  hasChildsName,
  isConfirmed,
  isEnrolled,
  otherChildsNames,
  underEntName,
  type Child,
  type Enrolment,
} from '../pupils/model';
import { EnrolmentRow } from '../pupils/store/enrolment.entity';

/** The enrolments as they are stored, in two lists and with a few added fields: the export's format is released. */
async function exportEnrolments(manager: EntityManager, { child, enrolments }: ChildTraces) {
  const classNames = new Map(enrolments.map(({ enrolmentId, className }) => [enrolmentId, className || undefined]));
  const stored = await manager.findBy(EnrolmentRow, { enrolmentId: In([...classNames.keys()]) });
  const rows = stored.map((row) => ({ ...row, className: classNames.get(row.enrolmentId) }));
  const inactiveRows = rows.filter((row) => !isEnrolled(row));
  return {
    enrolments: rows.filter(isEnrolled),
    inactiveEnrolments: inactiveRows.map((row) => ({
      ...row,
      confirmed: isConfirmed(row),
      declined: (row.leftFrom ?? row.state) === 'declined',
      anotherChild: !child.accounts.includes(row.pupilId),
    })),
  };
}

/** The other children whom a mistake had put on this child's account, until an undo or a split took them off it. */
function childrenTakenOff({ child, changes }: ChildTraces, entries: JournalEntry[]): Enrolment[] {
  const repairs = entries.filter(({ action }) => {
    const { repair } = definitionOf(action);
    return repair === 'undo' || repair === 'split';
  });
  const repairIds = idsOf(repairs);
  const repairChanges = changes.filter(({ entryId }) => repairIds.includes(entryId));
  const beforeRepairs = repairChanges.map(({ before }) => before).filter((before) => before !== null);
  return beforeRepairs.map(underEntName).filter((other) => !fitsNames(child.names, other));
}

/** One side, before or after, of a change to the child's own enrolment. Null if it names one of the `otherChildren`. */
function exportOwnSide(child: Child, side: Enrolment | null, otherChildren: Enrolment[]) {
  if (!side) return null;
  const isOtherChild = otherChildren.length > 0 && fitsNames(otherChildren, underEntName(side));
  if (isOtherChild) return null;
  const ownAliases = side.aliases.filter((alias) => fitsNames(child.names, alias));
  return snapshotOf({ ...side, aliases: ownAliases });
}

/** One side of a change to another child's enrolment, `otherChild`. Null unless it names this child. */
function exportOthersSide(child: Child, side: Enrolment | null, otherChild: Enrolment) {
  if (!side) return null;
  // A listing's reference is that of the account, and not of the child who is listed.
  const named = { ...(isConfirmed(side) ? underEntName(side) : side), aliases: [], reference: null };
  if (!hasChildsName(child, named, otherChildsNames(child, otherChild))) return null;
  return { state: named.state, origin: named.origin, login: named.login, ...detailsOf(named) };
}

/** What the journal says was done to the child, oldest first. It leaves out any child who once shared their account. */
async function exportChanges(manager: EntityManager, traces: ChildTraces) {
  const { child, changes, othersChanges } = traces;
  const allChanges = [...changes, ...othersChanges.map(({ change }) => change)];
  const entryIds = allChanges.map(({ entryId }) => entryId);
  const entries = await manager.find(JournalEntry, { where: { id: In(entryIds) }, order: { at: 'ASC', id: 'ASC' } });
  const otherChildren = childrenTakenOff(traces, entries);

  const onOwnEnrolments = changes.map(({ entryId, before, after }) => ({
    entryId,
    before: exportOwnSide(child, before, otherChildren),
    after: exportOwnSide(child, after, otherChildren),
  }));
  const onOthers = othersChanges.map(({ change, otherChild }) => ({
    entryId: change.entryId,
    before: exportOthersSide(child, change.before, otherChild),
    after: exportOthersSide(child, change.after, otherChild),
  }));
  const namingChild = onOthers.filter(({ before, after }) => before !== null || after !== null);
  const exported = [...onOwnEnrolments, ...namingChild];

  return entries.flatMap(({ id, at, uai, action, actor, undone }) => {
    const ofEntry = exported.filter(({ entryId }) => entryId === id);
    return ofEntry.map(({ before, after }) => ({ id, at, uai, action, actor, undone, before, after }));
  });
}

/** What a child's traces add to an export, by kind of data. */
export async function exportChild(manager: EntityManager, traces: ChildTraces): Promise<Record<string, object[]>> {
  const { waiting, sessions, visits } = traces;
  const { enrolments, inactiveEnrolments } = await exportEnrolments(manager, traces);
  const journal = await exportChanges(manager, traces);
  const visitsInOrder = visits.toSorted((left, right) => left.at - right.at);
  return { sessions, waiting, visits: visitsInOrder, enrolments, inactiveEnrolments, journal };
}

/** Whose an account was, by its reference, when only unconfirmed enrolments are left on it. Otherwise null. */
export function lastHolderIn({ enrolments, othersEnrolments, child }: ChildTraces) {
  const onAccount = [...enrolments, ...othersEnrolments].filter(({ id }) => child.accounts.includes(id));
  if (onAccount.some(isConfirmed)) return null;
  const withReference = onAccount.find(({ reference }) => reference);
  return withReference?.reference ?? null;
}
