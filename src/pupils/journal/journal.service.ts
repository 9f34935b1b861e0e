import { Injectable } from '@nestjs/common';
import { In, MoreThan } from 'typeorm';
import { HOUR, idsOf, Refusal } from '../../basics';
import { Database, findInChunks, placeholders, THE_ENT } from '../../platform';
import type { Change } from '../model';
import { PUPIL_REFUSALS } from '../refusals';
import { JournalEntry } from './journal-entry.entity';
import { recordedChanges } from './journal-reader';

const NEWEST_FIRST = { at: 'DESC', id: 'DESC' } as const;

/** Whether an entry follows from a sign-in alone. */
export const isAutomatic = ({ actor, details }: JournalEntry) => actor === THE_ENT || details.by === 'ent';
const IS_AUTOMATIC = `(h.auteur = '${THE_ENT}' OR h.details LIKE '%"by":"ent"%')`;

const live = () => ({ expiresAt: MoreThan(Date.now()) });

interface Period {
  start: number;
  end: number;
}

/** How many entries of one kind sign-ins wrote in one hour, with the time and id of the last. */
export interface AutomaticHour extends Pick<JournalEntry, 'id' | 'at' | 'action'> {
  entries: number;
}

/** Reads a school's journal. */
@Injectable()
export class JournalService {
  constructor(private readonly db: Database) {}

  /** Newest first. */
  of(uai: string): Promise<JournalEntry[]> {
    return this.db.manager.find(JournalEntry, { where: { uai, ...live() }, order: NEWEST_FIRST });
  }

  /** The latest of what people did, newest first. */
  byPeople(uai: string, limit: number): Promise<JournalEntry[]> {
    return this.newestFirst(uai).andWhere(`NOT ${IS_AUTOMATIC}`).limit(limit).getMany();
  }

  /** Some of what sign-ins did from one instant until another, newest first. */
  automatic(uai: string, period: Period, offset: number, limit: number): Promise<JournalEntry[]> {
    return this.newestFirst(uai)
      .andWhere(`${IS_AUTOMATIC} AND h.fait_le >= :start AND h.fait_le < :end`, period)
      .offset(offset)
      .limit(limit)
      .getMany();
  }

  /** By the hour, since neither engine can be relied on to know where a day begins in Paris. */
  automaticHours(uai: string, { start, end }: Period): Promise<AutomaticHour[]> {
    return this.db.manager.query(
      `SELECT h.action, COUNT(*) AS entries, MAX(h.fait_le) AS at, MAX(h.id) AS id FROM historique h
       WHERE h.uai = ? AND h.fait_le >= ? AND h.fait_le < ? AND h.expire_le > ? AND ${IS_AUTOMATIC}
       GROUP BY h.action, h.fait_le - h.fait_le % ${HOUR}`,
      [uai, start, end, Date.now()],
    );
  }

  byIds(uai: string, ids: string[], manager = this.db.manager): Promise<JournalEntry[]> {
    return manager.find(JournalEntry, { where: { uai, id: In(ids), ...live() }, order: NEWEST_FIRST });
  }

  find(uai: string, id: string, manager = this.db.manager): Promise<JournalEntry | null> {
    return manager.findOneBy(JournalEntry, { uai, id, ...live() });
  }

  async require(uai: string, id: string, manager = this.db.manager): Promise<JournalEntry> {
    const entry = await this.find(uai, id, manager);
    if (!entry) throw new Refusal(PUPIL_REFUSALS.ENTRY_NOT_FOUND);
    return entry;
  }

  /** What the entry did to the school's pupils. */
  changesOf({ id }: JournalEntry): Promise<Change[]> {
    return recordedChanges(this.db.manager, 'entree_id', [id]);
  }

  /** Those that have changes to show and undo. A purge has none, nor has an entry from before version 1.2.0. */
  async withChanges(entries: JournalEntry[]): Promise<Set<JournalEntry>> {
    const rows = await findInChunks(idsOf(entries), (ids) =>
      this.db.manager.query<{ id: string }[]>(
        `SELECT id FROM historique h WHERE id IN (${placeholders(ids)})
         AND (EXISTS (SELECT 1 FROM historique_eleve WHERE entree_id = h.id)
           OR EXISTS (SELECT 1 FROM historique_objet WHERE entree_id = h.id AND genre <> 'transfer'))`,
        ids,
      ),
    );
    return new Set(entries.filter(({ id }) => idsOf(rows).includes(id)));
  }

  /** One pupil's history at a school, newest first. */
  async ofPupil(uai: string, pupilId: string, manager = this.db.manager) {
    const changes = await recordedChanges(manager, 'eleve_id', [pupilId]);
    const entryIds = changes.map(({ entryId }) => entryId);
    return (await this.byIds(uai, entryIds, manager)).flatMap((entry) =>
      changes.filter(({ entryId }) => entryId === entry.id).map((change) => ({ entry, change })),
    );
  }

  private newestFirst(uai: string) {
    return this.db.manager
      .createQueryBuilder(JournalEntry, 'h')
      .where({ uai, ...live() })
      .orderBy({ 'h.at': 'DESC', 'h.id': 'DESC' });
  }
}
