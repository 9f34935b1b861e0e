import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { inChunks } from '../../platform';
import { SessionsService } from '../../sessions';
import { Enrolment } from './enrolment.entity';
import { Pupil } from './pupil.entity';
import type { Result } from './result.entity';
import { RosterService } from './roster.service';

/** The one way out of a school. An account and its results go with its last enrolment only. */
@Injectable()
export class DeparturesService {
  constructor(
    private readonly roster: RosterService,
    private readonly sessions: SessionsService,
  ) {}

  /**
   * Expects the school to be locked. `agrees` sees the results that would go, once none can be added, and may call the
   * departure off. Returns whether it took place.
   */
  async leave(
    tx: EntityManager,
    uai: string,
    ids: string[],
    agrees: (results: Result[]) => boolean | Promise<boolean>,
  ): Promise<boolean> {
    await hold(tx, ids);
    if (!(await agrees(await this.roster.resultsAtStake(ids, tx)))) return false;
    await inChunks(ids, async (chunk) => {
      await tx.delete(Enrolment, { pupilId: In(chunk), uai });
      const elsewhere = new Set((await tx.findBy(Enrolment, { pupilId: In(chunk) })).map(({ pupilId }) => pupilId));
      const orphans = chunk.filter((id) => !elsewhere.has(id));
      await tx.delete(Pupil, { id: In(orphans) });
      await this.sessions.endAllOf(tx, orphans);
    });
    return true;
  }
}

/** Locks accounts, which another school may be enrolling, and to which Labomep may be adding a result. */
function hold(tx: EntityManager, ids: string[]): Promise<void> {
  return inChunks(ids, (chunk) => tx.update(Pupil, { id: In(chunk) }, { login: () => 'login' }));
}
