import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { fullName } from '../../basics';
import { SchoolsService } from '../../establishments';
import { OutboxService } from '../../mail';
import { Database, frenchCount, Settings } from '../../platform';
import { PupilEditsService, RosterService, SchoolStore, type JournalEntry } from '../../pupils';
import { isLocal, localPupilsOf } from '../../pupils/model';
import { MembershipsService } from '../../teachers';

/** How many pupils leave, and their results at stake. */
export interface Losses {
  pupils: number;
  results: number;
}

export function lossesOf(entry?: JournalEntry): Losses {
  return { pupils: entry?.count ?? 0, results: Number(entry?.details.results ?? 0) };
}

/** Makes a school's classic and manual pupils leave, as the specification demands before its first ENT import. */
@Injectable()
export class ResetService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly store: SchoolStore,
    private readonly roster: RosterService,
    private readonly memberships: MembershipsService,
    private readonly edits: PupilEditsService,
    private readonly outbox: OutboxService,
    private readonly settings: Settings,
  ) {}

  async losses(uai: string, manager = this.db.manager): Promise<Losses> {
    const pupils = (await this.roster.presentPupils(uai, manager)).filter(isLocal);
    return { pupils: pupils.length, results: await this.roster.totalResultsAtStake(pupils, manager) };
  }

  reset(uai: string, actor: string): Promise<Losses> {
    return this.store.change(uai, async (school) => {
      await school.readPupils();
      const entry = await this.edits.makeLeave(school, localPupilsOf(school.draft), 'school.reset', actor);
      const losses = lossesOf(entry);
      if (losses.pupils) await this.tellTeachers(school.manager, uai, actor, losses);
      return losses;
    });
  }

  async tellTeachers(tx: EntityManager, uai: string, actor: string, { pupils, results }: Losses): Promise<void> {
    const teachers = await this.memberships.managersOf(uai, tx);
    const author = teachers.find(({ id }) => id === actor);
    const facts = {
      author: author ? fullName(author) : 'Sésamath',
      school: await this.schools.labelOf(uai, tx),
      pupils: frenchCount(pupils, 'élève', 'élèves'),
      results: frenchCount(results, 'résultat', 'résultats'),
      days: String(this.settings.retentionDays),
      url: `${this.settings.publicUrl}/schools/${uai}/history`,
    };
    for (const teacher of teachers)
      await this.outbox.queue(tx, teacher.email, 'school-reset', { ...facts, name: fullName(teacher) });
  }
}
