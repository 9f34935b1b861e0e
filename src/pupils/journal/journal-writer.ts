import type { EntityManager } from 'typeorm';
import { v7 as uuid } from 'uuid';
import { groupBy } from '../../basics';
import { audit, inChunks, insertRows } from '../../platform';
import { subjectOf, type Changes, type Draft, type EnrolmentChange, type Transfer } from '../model';
import type { Action } from './actions';
import { JournalChange } from './journal-change.entity';
import { JournalEntry } from './journal-entry.entity';
import { JournalPart } from './journal-part.entity';
import { MovedResult } from './moved-result.entity';
import { loginDigest, snapshotOf } from './snapshot';

/** Who does what. With a `count`, it has an entry even if it changes nothing that the journal keeps. */
export interface NewEntry extends Partial<Pick<JournalEntry, 'id' | 'details' | 'subject' | 'count'>> {
  action: Action;
  actor: string;
}

/** An entry about to be written. */
export interface Recording {
  entry: JournalEntry;
  changes: Changes;
}

function entryOf(school: Draft, deed: NewEntry, changes: EnrolmentChange[]): JournalEntry {
  const [only] = changes.length === 1 ? changes : [];
  const { action, actor, id = uuid(), details = {}, count = changes.length } = deed;
  const { subject = only ? subjectOf(only).id : null } = deed;
  const { uai, now: at, departure } = school;
  return {
    id,
    uai,
    at,
    action,
    actor,
    subject,
    count,
    details,
    cause: null,
    undone: false,
    expiresAt: departure.purgeAt,
  };
}

/** The school's entry, if the deed did anything, then one for each other school that it gave a login to or took one from. */
export function recordingsOf(school: Draft, deed: NewEntry, changes: Changes): Recording[] {
  const bySchool = groupBy(changes.enrolments, (change) => subjectOf(change).uai);
  const own = bySchool.get(school.uai) ?? [];
  bySchool.delete(school.uai);
  const movesResults = changes.transfers.some(({ resultIds }) => resultIds.length);
  const isEmpty = !changes.enrolments.length && !changes.divisions.length && !changes.mode && !movesResults;
  if (isEmpty && deed.count === undefined) return [];

  const entry = entryOf(school, deed, own);
  const others = [...bySchool].map(([uai, enrolments]): Recording => {
    const action = enrolments.some(({ after }) => after?.loginKey) ? 'pupil.login-returned' : 'pupil.login-withdrawn';
    return {
      entry: { ...entryOf(school, { action, actor: deed.actor }, enrolments), uai, cause: entry.id },
      changes: { enrolments, divisions: [], transfers: [] },
    };
  });
  return [{ entry, changes: { ...changes, enrolments: own } }, ...others];
}

function partsOf({ entry, changes }: Recording): JournalPart[] {
  const parts = [
    ...changes.divisions.map((content) => ({ kind: 'division' as const, content })),
    ...(changes.mode ? [{ kind: 'mode' as const, content: changes.mode }] : []),
    ...changes.transfers.map(({ from, to, visitIds }) => ({
      kind: 'transfer' as const,
      content: { from, to, visitIds },
    })),
  ];
  return parts.map((part, rank) => ({ ...part, entryId: entry.id, rank, expiresAt: entry.expiresAt }));
}

/** Undoing the entry moves these results back. */
export function recordMovedResults(tx: EntityManager, { id, expiresAt }: JournalEntry, transfers: Transfer[]) {
  const rows = transfers.flatMap(({ from, to, resultIds }) =>
    resultIds.map((resultId) => ({ entryId: id, resultId, from, to, expiresAt })),
  );
  return insertRows(tx, MovedResult, rows, ['from', 'to']);
}

/** A teacher may name a group after a child, and the audit trail outlives an erasure. */
function withoutGroupNames(details: JournalEntry['details']): JournalEntry['details'] {
  if (details.group === undefined) return details;
  return Object.fromEntries(Object.entries(details).filter(([name]) => !/^(group|renamed(From|To))$/.test(name)));
}

/** The journal keeps each before and after for a while. The audit trail keeps the ids and counts for a year. */
export async function writeEntries(tx: EntityManager, recordings: Recording[]): Promise<void> {
  const changes = recordings.flatMap(({ entry, changes }) => changes.enrolments.map((change) => ({ entry, change })));
  await inChunks(changes, (chunk) =>
    insertRows(
      tx,
      JournalChange,
      chunk.map(({ entry, change }) => ({
        entryId: entry.id,
        enrolmentId: subjectOf(change).enrolmentId,
        pupilId: subjectOf(change).id,
        loginDigest: loginDigest(subjectOf(change)),
        before: change.before && snapshotOf(change.before, change.answer),
        after: change.after && snapshotOf(change.after, change.answer),
        expiresAt: entry.expiresAt,
      })),
    ),
  );
  await insertRows(tx, JournalPart, recordings.flatMap(partsOf));
  for (const { entry, changes } of recordings) await recordMovedResults(tx, entry, changes.transfers);
  const entries = recordings.map(({ entry }) => entry);
  await insertRows(tx, JournalEntry, entries);
  await audit(
    tx,
    ...entries.map(({ action, actor, uai, subject, count, details }) => ({
      action,
      actor,
      uai,
      subject,
      details: { pupils: count, ...withoutGroupNames(details) },
    })),
  );
}
