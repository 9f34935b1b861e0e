import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { SchoolsService } from '../../establishments';
import { Database, forShare, forUpdate, LostRace, placeholders, Settings } from '../../platform';
import type { JournalEntry } from '../journal/journal-entry.entity';
import { recordingsOf, recordMovedResults, writeEntries, type NewEntry } from '../journal/journal-writer';
import { Draft, type Mode } from '../model';
import { ChangeWriter, type Guarded } from './change-writer';
import { SchoolReader } from './school-reader';

/** A school that is locked for one change: read what the plan needs, alter the draft, then write it. */
export interface OpenSchool extends SchoolReader {
  /** Returns the journal's entry, unless there was nothing to change. */
  write(deed: NewEntry): Promise<JournalEntry | undefined>;
  /** For a purge or an erasure, which the journal must not keep, or for results that belong to an earlier entry. */
  writeUnrecorded(partOf?: JournalEntry): Promise<void>;
}

/** One sign-in's change to one school. */
export interface SignInWork {
  school: SchoolReader;
  deed: NewEntry;
}

const CLASSIC: Mode = { entSince: null, autoAdmitOrigin: null };

/**
 * The one way to change a school's pupils: lock, read, plan, check the invariants, write, and record it in the journal.
 * It all happens in one transaction, which starts over if another got there first.
 *
 * Changes by people take turns on the school's row of `verrou`. Changes by sign-ins run side by side, each with a
 * shared lock on its row of `etablissement`. A change by a person takes that row too, and so has the school to itself.
 */
@Injectable()
export class SchoolStore {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly writer: ChangeWriter,
    private readonly settings: Settings,
  ) {}

  /** For a preview. It locks nothing, and cannot be written. */
  async read(uai: string): Promise<SchoolReader> {
    const { manager } = this.db;
    const modes = await modesOf(manager, [uai], '');
    return new SchoolReader(manager, this.draftOf(uai, modes), false);
  }

  /** A long change, such as an import, lets sign-ins write meanwhile. If one gets in its way, it starts over alone. */
  change<Result>(uai: string, plan: (school: OpenSchool) => Promise<Result>, { isLong = false } = {}): Promise<Result> {
    let attempts = 0;
    return this.db.transaction(async (tx) => plan(await this.open(tx, [uai], !isLong || attempts++ > 0)));
  }

  /** In a transaction that the caller has begun. The draft is the first school's. */
  async open(tx: EntityManager, uais: string[], isAlone = true): Promise<OpenSchool> {
    for (const uai of uais.toSorted()) await this.schools.lock(tx, uai);
    const modes = await modesOf(tx, uais, isAlone ? forUpdate(tx) : '');
    const school = new SchoolReader(tx, this.draftOf(uais[0] ?? '', modes), true);
    const checked = async () => {
      const work = await school.check();
      // A sign-in could put a pupil in a class as it goes.
      if (!isAlone && work.changes.divisions.length) throw new LostRace('this change needs the school to itself');
      return work;
    };
    return Object.assign(school, {
      write: async (deed: NewEntry) => (await this.record(tx, [{ ...(await checked()), deed }]))[0],
      writeUnrecorded: async (partOf?: JournalEntry) => {
        const work = await checked();
        await this.writer.write(tx, [work]);
        if (partOf) await recordMovedResults(tx, partOf, work.changes.transfers);
      },
    });
  }

  /**
   * Several sign-ins, in one commit. `plan` opens a draft for each, and no two may concern one login or one account. It
   * fails at once if a school or a pupil is locked, so give it to `batchedWrite`.
   */
  changeForSignIns<Result>(
    uais: string[],
    plan: (tx: EntityManager, open: (uai: string) => SchoolReader) => Promise<{ works: SignInWork[]; result: Result }>,
  ): Promise<Result> {
    return this.db.briefTransaction(async (tx) => {
      const modes = await modesOf(tx, [...new Set(uais)], forShare(tx));
      const { works, result } = await plan(tx, (uai) => new SchoolReader(tx, this.draftOf(uai, modes), true));
      const checked = [];
      for (const { school, deed } of works) checked.push({ ...(await school.check()), deed });
      await this.record(tx, checked);
      return result;
    });
  }

  private async record(
    tx: EntityManager,
    works: (Guarded & { deed: NewEntry })[],
  ): Promise<(JournalEntry | undefined)[]> {
    await this.writer.write(tx, works);
    const recordings = works.map(({ draft, deed, changes }) => recordingsOf(draft, deed, changes));
    await writeEntries(tx, recordings.flat());
    return recordings.map(([own]) => own?.entry);
  }

  private draftOf(uai: string, modes: Map<string, Mode>): Draft {
    const { retentionDays } = this.settings;
    return new Draft({ uai, mode: modes.get(uai) ?? CLASSIC, now: Date.now(), retentionDays });
  }
}

async function modesOf(manager: EntityManager, uais: string[], lock: string): Promise<Map<string, Mode>> {
  if (!uais.length) return new Map();
  const rows = await manager.query<(Mode & { uai: string })[]>(
    `SELECT uai, ent_depuis AS entSince, admission_ent AS autoAdmitOrigin FROM etablissement
     WHERE uai IN (${placeholders(uais)}) ${lock}`,
    uais,
  );
  return new Map(rows.map(({ uai, entSince, autoAdmitOrigin }) => [uai, { entSince, autoAdmitOrigin }]));
}
