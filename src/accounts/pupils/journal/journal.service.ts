import { Injectable } from '@nestjs/common';
import { In, MoreThan } from 'typeorm';
import { fullName, idsOf, Refusal } from '../../../basics';
import { Database, findInChunks, OPERATOR, placeholders, THE_ENT } from '../../../platform';
import { ACCOUNT_REFUSALS } from '../../refusals';
import { TeachersService } from '../../teachers/teachers.service';
import type { Change } from '../store/change-list';
import { JournalChange } from './journal-change.entity';
import { JournalEntry } from './journal-entry.entity';
import { fromSnapshot, type Snapshot } from './snapshot';

const NEWEST_FIRST = { at: 'DESC', id: 'DESC' } as const;

function changeOf(uai: string, enrolmentId: string, ...sides: (Snapshot | null)[]): Change {
  const [before = null, after = null] = sides.map((side) => side && fromSnapshot(side, enrolmentId, uai));
  return { before, after };
}

/** Whether an entry follows from a sign-in alone. */
export const isAutomatic = ({ actor, details }: JournalEntry) => actor === THE_ENT || details.by === 'ent';

/** Reads a school's journal. */
@Injectable()
export class JournalService {
  constructor(
    private readonly db: Database,
    private readonly teachers: TeachersService,
  ) {}

  /** Newest first. */
  of(uai: string): Promise<JournalEntry[]> {
    return this.db.manager.find(JournalEntry, { where: { uai, expiresAt: MoreThan(Date.now()) }, order: NEWEST_FIRST });
  }

  find(uai: string, id: string, manager = this.db.manager): Promise<JournalEntry | null> {
    return manager.findOneBy(JournalEntry, { uai, id, expiresAt: MoreThan(Date.now()) });
  }

  async require(uai: string, id: string, manager = this.db.manager): Promise<JournalEntry> {
    const entry = await this.find(uai, id, manager);
    if (!entry) throw new Refusal(ACCOUNT_REFUSALS.ENTRY_NOT_FOUND);
    return entry;
  }

  async changesOf({ id, uai }: JournalEntry, manager = this.db.manager): Promise<Change[]> {
    const rows = await manager.query<{ enrolmentId: string; avant: string | null; apres: string | null }[]>(
      'SELECT scolarite_id AS enrolmentId, avant, apres FROM historique_eleve WHERE entree_id = ?',
      [id],
    );
    const parse = (side: string | null) => JSON.parse(side ?? 'null') as Snapshot | null;
    return rows.map(({ enrolmentId, avant, apres }) => changeOf(uai, enrolmentId, parse(avant), parse(apres)));
  }

  /** Those that have changes to show and undo. A purge has none, nor has an entry from before version 1.2.0. */
  async withChanges(entries: JournalEntry[]): Promise<Set<JournalEntry>> {
    const rows = await findInChunks(idsOf(entries), (ids) =>
      this.db.manager.query<{ id: string }[]>(
        `SELECT id FROM historique h WHERE id IN (${placeholders(ids)})
         AND EXISTS (SELECT 1 FROM historique_eleve WHERE entree_id = h.id)`,
        ids,
      ),
    );
    return new Set(entries.filter(({ id }) => idsOf(rows).includes(id)));
  }

  /** One pupil's history at a school, newest first. */
  async ofPupil(uai: string, pupilId: string, manager = this.db.manager) {
    const changes = await manager.findBy(JournalChange, { pupilId });
    const where = { uai, id: In(changes.map(({ entryId }) => entryId)), expiresAt: MoreThan(Date.now()) };
    return (await manager.find(JournalEntry, { where, order: NEWEST_FIRST })).flatMap((entry) =>
      changes
        .filter(({ entryId }) => entryId === entry.id)
        .map(({ enrolmentId, before, after }) => ({ entry, change: changeOf(uai, enrolmentId, before, after) })),
    );
  }

  /** Returns what names, in French, the author of any of these entries. */
  async authorsOf(entries: Pick<JournalEntry, 'actor'>[]) {
    const teachers = await this.teachers.byIds([...new Set(entries.map(({ actor }) => actor))]);
    const names = new Map(teachers.map((teacher) => [teacher.id, fullName(teacher)]));
    names.set(OPERATOR, 'Sésamath').set(THE_ENT, 'l’ENT');
    return ({ actor, action, details }: { actor: string; action: string; details: JournalEntry['details'] }) => {
      if (action === 'pupil.login-withdrawn') return 'un autre établissement';
      if (details.by) return details.by === 'ent' ? 'l’ENT' : 'l’élève';
      return names.get(actor) ?? 'un compte supprimé';
    };
  }
}
