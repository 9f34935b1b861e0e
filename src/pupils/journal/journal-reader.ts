import type { EntityManager } from 'typeorm';
import { groupBy } from '../../basics';
import { findInChunks, placeholders } from '../../platform';
import type { Changes, DivisionChange, EnrolmentChange, Transfer } from '../model';
import { readLoginKeys } from '../store/login-keys';
import type { JournalEntry } from './journal-entry.entity';
import { JournalPart } from './journal-part.entity';
import { MovedResult } from './moved-result.entity';
import { fromSnapshot, type Snapshot } from './snapshot';

/** A change to an enrolment, and where the journal has it. */
export interface RecordedChange extends EnrolmentChange {
  entryId: string;
  enrolmentId: string;
}

/** The journal's changes to enrolments, by one of its indexed columns. Oldest first. */
export async function recordedChanges(
  manager: EntityManager,
  column: 'entree_id' | 'eleve_id' | 'identifiant',
  values: string[],
): Promise<RecordedChange[]> {
  type Row = Record<'entryId' | 'enrolmentId' | 'uai', string> &
    Record<'avant' | 'apres', string | null> & { at: number };
  const rows = await findInChunks([...new Set(values)], (chunk) =>
    manager.query<Row[]>(
      `SELECT c.entree_id AS entryId, c.scolarite_id AS enrolmentId, c.avant, c.apres, h.uai, h.fait_le AS at
       FROM historique_eleve c JOIN historique h ON h.id = c.entree_id WHERE c.${column} IN (${placeholders(chunk)})`,
      chunk,
    ),
  );
  if (!rows.length) return [];
  const keyOf = await readLoginKeys(manager);
  return rows
    .sort((left, right) => left.at - right.at)
    .map(({ entryId, enrolmentId, uai, avant, apres }) => {
      const before = JSON.parse(avant ?? 'null') as Snapshot | null;
      const after = JSON.parse(apres ?? 'null') as Snapshot | null;
      return {
        entryId,
        enrolmentId,
        before: before && fromSnapshot(before, enrolmentId, uai, keyOf),
        after: after && fromSnapshot(after, enrolmentId, uai, keyOf),
        answer: (after ?? before)?.answer,
      };
    });
}

/** One for each pair of accounts. Results that Labomep wrote late may have joined it since the entry was made. */
function transfersIn(parts: Transfer[], moved: MovedResult[]): Transfer[] {
  const pieces = [
    ...parts.map((part) => ({ ...part, resultIds: [] })),
    ...moved.map(({ from, to, resultId }) => ({ from, to, resultIds: [resultId], visitIds: [] })),
  ];
  return [...groupBy(pieces, ({ from, to }) => `${from} ${to}`).values()].map((ofPair) => ({
    ...(ofPair[0] as Transfer),
    resultIds: ofPair.flatMap(({ resultIds }) => resultIds),
    visitIds: ofPair.flatMap(({ visitIds }) => visitIds),
  }));
}

/** All that an entry changed. `effects` are the entries that it caused in other schools. */
export async function changesOf(
  manager: EntityManager,
  { id }: JournalEntry,
  effects: JournalEntry[],
): Promise<Changes> {
  const parts = await manager.find(JournalPart, { where: { entryId: id }, order: { rank: 'ASC' } });
  const ofKind = <Content>(wanted: JournalPart['kind']) =>
    parts.filter(({ kind }) => kind === wanted).map(({ content }) => content as Content);
  return {
    enrolments: await recordedChanges(manager, 'entree_id', [id, ...effects.map((effect) => effect.id)]),
    divisions: ofKind<DivisionChange>('division'),
    mode: ofKind<Changes['mode']>('mode')[0],
    transfers: transfersIn(ofKind<Transfer>('transfer'), await manager.findBy(MovedResult, { entryId: id })),
  };
}

/** What a school's entries did to its classes and groups after this one, oldest first. */
export async function divisionsSince(manager: EntityManager, { id, uai, at }: JournalEntry): Promise<DivisionChange[]> {
  const rows = await manager.query<{ content: string }[]>(
    `SELECT o.contenu AS content FROM historique h JOIN historique_objet o ON o.entree_id = h.id
     WHERE h.uai = ? AND h.fait_le >= ? AND h.id <> ? AND o.genre = 'division' ORDER BY h.fait_le, h.id, o.rang`,
    [uai, at, id],
  );
  return rows.map(({ content }) => JSON.parse(content) as DivisionChange);
}
