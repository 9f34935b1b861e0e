import type { EntityManager } from 'typeorm';
import { v7 as uuid } from 'uuid';
import { audit, inChunks, insertRows } from '../../../platform';
import { subjectOf, type Change } from '../store/change-list';
import type { Action } from './actions';
import { JournalChange } from './journal-change.entity';
import { JournalEntry } from './journal-entry.entity';
import { snapshotOf } from './snapshot';

/** Who does what, in which school. */
export interface Deed extends Partial<Pick<JournalEntry, 'id' | 'at' | 'details' | 'subject' | 'count'>> {
  uai: string;
  action: Action;
  actor: string;
}

export function entryOf(deed: Deed, changes: Change[], keptFor: number): JournalEntry {
  const [only] = changes.length === 1 ? changes : [];
  const { uai, action, actor, id = uuid(), at = Date.now(), details = {}, count = changes.length } = deed;
  const { subject = only ? subjectOf(only).id : null } = deed;
  return { id, uai, at, action, actor, subject, count, details, undone: false, expiresAt: at + keptFor };
}

/** The journal keeps each pupil's before and after for a while. The audit trail keeps the ids and counts for a year. */
export async function writeEntries(tx: EntityManager, entries: Map<JournalEntry, Change[]>): Promise<void> {
  const changes = [...entries].flatMap(([entry, list]) => list.map((change) => ({ entry, change })));
  await inChunks(changes, (chunk) =>
    insertRows(
      tx,
      JournalChange,
      chunk.map(({ entry, change }) => ({
        entryId: entry.id,
        enrolmentId: subjectOf(change).enrolmentId,
        pupilId: subjectOf(change).id,
        before: change.before && snapshotOf(change.before),
        after: change.after && snapshotOf(change.after),
        expiresAt: entry.expiresAt,
      })),
    ),
  );
  await insertRows(tx, JournalEntry, [...entries.keys()]);
  await audit(
    tx,
    ...[...entries.keys()].map(({ action, actor, uai, subject, count, details }) => ({
      action,
      actor,
      uai,
      subject,
      details: { pupils: count, ...details },
    })),
  );
}
