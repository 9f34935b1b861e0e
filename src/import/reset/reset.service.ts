import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { DeparturesService, isLocal, MembershipsService, RosterService } from '../../accounts';
import { fullName } from '../../basics';
import { SchoolsService } from '../../establishments';
import { OutboxService } from '../../mail';
import { audit, Database, frenchCount, Settings } from '../../platform';
import type { Losses } from '../plan/review';
import { ArchiveService } from './archive.service';

/** Deletes a school's classic and manual pupils, as the specification demands before its first ENT import. */
@Injectable()
export class ResetService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly memberships: MembershipsService,
    private readonly archive: ArchiveService,
    private readonly departures: DeparturesService,
    private readonly outbox: OutboxService,
    private readonly settings: Settings,
  ) {}

  async losses(uai: string, manager = this.db.manager): Promise<Losses> {
    const ids = (await this.roster.of(uai, manager)).filter(isLocal).map(({ id }) => id);
    return { pupils: ids.length, results: (await this.roster.resultsAtStake(ids, manager)).length };
  }

  reset(uai: string, actor: string): Promise<Losses> {
    return this.schools.whileLocked(uai, (tx) => this.within(tx, uai, actor));
  }

  /** In a transaction that has locked the school. */
  async within(tx: EntityManager, uai: string, actor: string): Promise<Losses> {
    const pupils = (await this.roster.of(uai, tx)).filter(isLocal);
    const losses = { pupils: pupils.length, results: 0 };
    if (!pupils.length) return losses;
    await this.departures.leave(
      tx,
      uai,
      pupils.map(({ id }) => id),
      async (results) => {
        losses.results = results.length;
        await this.archive.keep(tx, pupils, results);
        return true;
      },
    );
    await audit(tx, { action: 'school.reset', actor, uai, details: { ...losses } });
    await this.tellTeachers(tx, uai, actor, losses);
    return losses;
  }

  private async tellTeachers(
    tx: EntityManager,
    uai: string,
    actor: string,
    { pupils, results }: Losses,
  ): Promise<void> {
    const teachers = await this.memberships.managersOf(uai, tx);
    const author = teachers.find(({ id }) => id === actor);
    const facts = {
      author: author ? fullName(author) : 'Sésamath',
      school: await this.schools.label(uai, tx),
      pupils: frenchCount(pupils, 'élève', 'élèves'),
      results: frenchCount(results, 'résultat', 'résultats'),
      url: `${this.settings.publicUrl}/schools/${uai}/history`,
    };
    for (const teacher of teachers)
      await this.outbox.queue(tx, teacher.email, 'school-reset', { ...facts, name: fullName(teacher) });
  }
}
