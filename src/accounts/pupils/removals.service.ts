import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { SchoolsService } from '../../establishments/schools.service';
import { audit } from '../../platform/audit/audit';
import { inChunks } from '../../platform/database/bulk';
import { Database } from '../../platform/database/database';
import { SessionsService } from '../../sessions/sessions.service';
import { Enrolment } from './enrolment.entity';
import { Pupil } from './pupil.entity';
import { Result } from './result.entity';
import { RosterService } from './roster.service';

/** Takes pupils out of a school. An account and its results go with its last enrolment only. */
@Injectable()
export class RemovalsService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly sessions: SessionsService,
  ) {}

  async resultsAtStake(id: string, manager = this.db.manager): Promise<Result[]> {
    if ((await manager.countBy(Enrolment, { pupilId: id })) > 1) return [];
    return manager.find(Result, { where: { pupilId: id }, order: { obtainedAt: 'DESC' } });
  }

  /** False, with nothing done, if more results would go than the teacher was told. */
  remove(uai: string, id: string, announcedResults: number, actor: string): Promise<boolean> {
    return this.schools.whileLocked(uai, async (tx) => {
      await hold(tx, [id]);
      if (!(await tx.existsBy(Enrolment, { pupilId: id, uai }))) return true;
      const results = (await this.resultsAtStake(id, tx)).length;
      if (results > announcedResults) return false;
      await this.unenrol(tx, uai, [id]);
      await audit(tx, { action: 'pupil.removed', actor, uai, subject: id, details: { results } });
      return true;
    });
  }

  /** Removes the pupils enrolled at that instant whose accounts are still unused. No result can go with them. */
  removeUnused(uai: string, enrolledAt: number, actor: string): Promise<void> {
    return this.schools.whileLocked(uai, async (tx) => {
      const unused = async () => (await this.roster.unused(uai, enrolledAt, tx)).map(({ id }) => id);
      const held = new Set(await unused());
      await hold(tx, [...held]);
      const ids = (await unused()).filter((id) => held.has(id));
      if (!ids.length) return;
      await this.unenrol(tx, uai, ids);
      await audit(tx, { action: 'pupils.removed', actor, uai, details: { pupils: ids.length } });
    });
  }

  private unenrol(tx: EntityManager, uai: string, ids: string[]): Promise<void> {
    return inChunks(ids, async (chunk) => {
      await tx.delete(Enrolment, { pupilId: In(chunk), uai });
      const elsewhere = new Set((await tx.findBy(Enrolment, { pupilId: In(chunk) })).map(({ pupilId }) => pupilId));
      const orphans = chunk.filter((id) => !elsewhere.has(id));
      await tx.delete(Pupil, { id: In(orphans) });
      await this.sessions.endAllOf(tx, orphans);
    });
  }
}

/** Locks accounts, which another school may be enrolling, and to which Labomep may be adding a result. */
function hold(tx: EntityManager, ids: string[]): Promise<void> {
  return inChunks(ids, (chunk) => tx.update(Pupil, { id: In(chunk) }, { login: () => 'login' }));
}
