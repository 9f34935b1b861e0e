import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { Pupil } from '../../accounts/pupils/pupil.entity';
import { RosterService } from '../../accounts/pupils/roster.service';
import { MembersService } from '../../accounts/teachers/membership/members.service';
import { fullName } from '../../accounts/teachers/teacher.entity';
import { SchoolsService } from '../../establishments/schools.service';
import { OutboxService } from '../../mail/outbox.service';
import { audit } from '../../platform/audit/audit';
import { inChunks } from '../../platform/database/bulk';
import { Database } from '../../platform/database/database';
import { Settings } from '../../platform/settings';
import { frenchCount } from '../../platform/web/template-helpers';
import { SessionsService } from '../../sessions/sessions.service';
import type { Losses } from '../review';
import { ArchiveService } from './archive.service';

/** Deletes a school's classic and manual pupils, as the specification demands before its first ENT import. */
@Injectable()
export class ResetService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly members: MembersService,
    private readonly archive: ArchiveService,
    private readonly sessions: SessionsService,
    private readonly outbox: OutboxService,
    private readonly settings: Settings,
  ) {}

  async losses(uai: string, manager = this.db.manager): Promise<Losses> {
    const [losses] = await manager.query<[Losses]>(
      `SELECT COUNT(DISTINCT e.id) AS pupils, COUNT(r.id) AS results
       FROM inscription i JOIN eleve e ON e.id = i.eleve_id LEFT JOIN resultat r ON r.eleve_id = e.id
       WHERE i.uai = ? AND e.type <> 'ent'`,
      [uai],
    );
    return losses;
  }

  reset(uai: string, actor: string): Promise<Losses> {
    return this.schools.whileLocked(uai, (tx) => this.within(tx, uai, actor));
  }

  /** In a transaction that has locked the school. */
  async within(tx: EntityManager, uai: string, actor: string): Promise<Losses> {
    const ids = (await this.roster.of(uai, tx)).filter(({ kind }) => kind !== 'ent').map(({ id }) => id);
    // Once the accounts are held, Labomep cannot add a result that the archive would miss.
    await inChunks(ids, (chunk) => tx.update(Pupil, { id: In(chunk) }, { sealedPassword: null }));
    const losses = await this.losses(uai, tx);
    if (!ids.length) return losses;

    const now = Date.now();
    await inChunks(ids, async (chunk) => {
      await this.archive.keep(tx, uai, chunk, now);
      await tx.delete(Pupil, { id: In(chunk) });
    });
    await this.sessions.endAllOf(tx, ids);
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
    const teachers = await this.members.managersOf(uai, tx);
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
