import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { HOUR, idsOf, Refusal } from '../../basics';
import { Database, findInChunks, placeholders } from '../../platform';
import type { Change } from '../model';
import { notExpired } from '../not-expired';
import { PUPIL_REFUSALS } from '../refusals';
import { IS_AUTOMATIC } from './entry-details';
import { JournalEntry } from './journal-entry.entity';
import { changesOfAccounts, changesOfEntries } from './journal-reader';

const NEWEST_FIRST = { at: 'DESC', id: 'DESC' } as const;

/** From `start`, and before `end`. */
interface Period {
  start: number;
  end: number;
}

/** The automatic entries of one action in one hour: how many they are, and the time and id of the last. */
export interface AutomaticHour extends Pick<JournalEntry, 'id' | 'at' | 'action'> {
  entries: number;
}

/** One entry of a pupil's history, with what it did to their enrolment. */
export interface PupilHistoryItem {
  entry: JournalEntry;
  change: Change;
}

/** Reads a school's journal. */
@Injectable()
export class JournalService {
  constructor(private readonly db: Database) {}

  /** Newest first. */
  entriesOf(uai: string): Promise<JournalEntry[]> {
    return this.db.manager.find(JournalEntry, { where: { uai, ...notExpired() }, order: NEWEST_FIRST });
  }

  /** The latest entries that are not automatic, newest first. */
  entriesByPeople(uai: string, limit: number, manager = this.db.manager): Promise<JournalEntry[]> {
    return this.queryNewestFirst(uai, manager).andWhere(`NOT ${IS_AUTOMATIC}`).limit(limit).getMany();
  }

  /** One page of a period's automatic entries, newest first. */
  automaticEntries(uai: string, period: Period, offset: number, limit: number): Promise<JournalEntry[]> {
    return this.queryNewestFirst(uai)
      .andWhere(`${IS_AUTOMATIC} AND h.fait_le >= :start AND h.fait_le < :end`, period)
      .offset(offset)
      .limit(limit)
      .getMany();
  }

  /** It counts by the hour, because neither database can be relied on to know when a day begins in Paris. */
  automaticHours(uai: string, { start, end }: Period): Promise<AutomaticHour[]> {
    return this.db.manager.query(
      `SELECT h.action, COUNT(*) AS entries, MAX(h.fait_le) AS at, MAX(h.id) AS id FROM historique h
       WHERE h.uai = ? AND h.fait_le >= ? AND h.fait_le < ? AND h.expire_le > ? AND ${IS_AUTOMATIC}
       GROUP BY h.action, h.fait_le - h.fait_le % ${HOUR}`,
      [uai, start, end, Date.now()],
    );
  }

  byIds(uai: string, ids: string[], manager = this.db.manager): Promise<JournalEntry[]> {
    return manager.find(JournalEntry, { where: { uai, id: In(ids), ...notExpired() }, order: NEWEST_FIRST });
  }

  find(uai: string, id: string, manager = this.db.manager): Promise<JournalEntry | null> {
    return manager.findOneBy(JournalEntry, { uai, id, ...notExpired() });
  }

  async require(uai: string, id: string, manager = this.db.manager): Promise<JournalEntry> {
    const entry = await this.find(uai, id, manager);
    if (!entry) throw new Refusal(PUPIL_REFUSALS.ENTRY_NOT_FOUND);
    return entry;
  }

  /** What the entry did to the school's pupils. */
  changesOf({ id }: JournalEntry): Promise<Change[]> {
    return changesOfEntries(this.db.manager, [id]);
  }

  /** The entries that have changes to show and undo. A purge has none, nor has an entry from before version 1.2.0. */
  async entriesWithChanges(entries: JournalEntry[]): Promise<Set<JournalEntry>> {
    const rows = await findInChunks(idsOf(entries), (ids) =>
      this.db.manager.query<{ id: string }[]>(
        `SELECT id FROM historique h WHERE id IN (${placeholders(ids)})
         AND (EXISTS (SELECT 1 FROM historique_eleve WHERE entree_id = h.id)
           OR EXISTS (SELECT 1 FROM historique_objet WHERE entree_id = h.id AND genre <> 'transfer'))`,
        ids,
      ),
    );
    const idsWithChanges = new Set(idsOf(rows));
    return new Set(entries.filter(({ id }) => idsWithChanges.has(id)));
  }

  /** One pupil's history at a school, newest first. */
  async historyOfPupil(uai: string, pupilId: string, manager = this.db.manager): Promise<PupilHistoryItem[]> {
    const changes = await changesOfAccounts(manager, [pupilId]);
    const entryIds = changes.map(({ entryId }) => entryId);
    const entries = await this.byIds(uai, entryIds, manager);
    return entries.flatMap((entry) =>
      changes.filter(({ entryId }) => entryId === entry.id).map((change) => ({ entry, change })),
    );
  }

  private queryNewestFirst(uai: string, manager = this.db.manager) {
    return manager
      .createQueryBuilder(JournalEntry, 'h')
      .where({ uai, ...notExpired() })
      .orderBy({ 'h.at': 'DESC', 'h.id': 'DESC' });
  }
}
