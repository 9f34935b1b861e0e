import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { v5 as uuidOf } from 'uuid';
import { SchoolsService } from '../../establishments/schools.service';
import { audit } from '../../platform/audit/audit';
import { Database } from '../../platform/database/database';
import { Throttles } from '../../platform/throttle/throttles';
import { SessionsService } from '../../sessions/sessions.service';
import { loginKey, type LoginRealm } from '../login-key';
import { ATTEMPTS_PER_NAME } from '../passwords/password-limits';
import { Enrolment } from './enrolment.entity';
import { EnrolmentsService } from './enrolments.service';
import { PupilPasswords } from './pupil-passwords';
import { Pupil } from './pupil.entity';
import { Result } from './result.entity';
import { RosterService, type PupilDetails } from './roster.service';

/** What a teacher does to one pupil of their school. */
@Injectable()
export class PupilEditsService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly enrolments: EnrolmentsService,
    private readonly passwords: PupilPasswords,
    private readonly sessions: SessionsService,
    private readonly throttles: Throttles,
  ) {}

  /** Returns the pupil's id, which follows from the form: sending the same one twice adds one pupil. */
  addManual(
    uai: string,
    { lastName, firstName, className }: PupilDetails,
    formId: string,
    actor: string,
  ): Promise<string> {
    const id = uuidOf([uai, formId, lastName, firstName, className].join('\n'), uuidOf.URL);
    return this.inSchool(uai, async (tx) => {
      if (await tx.existsBy(Pupil, { id })) return id;
      await this.enrolments.enrolLocal(tx, uai, 'manuel', [{ id, lastName, firstName, className }]);
      await audit(tx, { action: 'pupil.added', actor, uai, subject: id });
      return id;
    });
  }

  /** False if the school already has that login. */
  addFromEnt(uai: string, ent: LoginRealm, pupil: PupilDetails & { login: string }, actor: string): Promise<boolean> {
    const key = loginKey(ent, pupil.login);
    return this.inSchool(uai, async (tx) => {
      const known = await tx.findOneBy(Pupil, { key });
      if (known && (await tx.existsBy(Enrolment, { pupilId: known.id, uai }))) return false;
      await this.enrolments.enrolFromEnt(tx, uai, ent, [pupil]);
      await audit(tx, { action: 'pupil.added', actor, uai, subject: (await tx.findOneByOrFail(Pupil, { key })).id });
      return true;
    });
  }

  edit(uai: string, id: string, { lastName, firstName, className }: PupilDetails, actor: string): Promise<void> {
    return this.inSchool(uai, async (tx) => {
      const { siecleId } = await this.roster.require(uai, id, tx);
      await this.enrolments.update(tx, uai, [{ id, lastName, firstName, className, siecleId }]);
      await audit(tx, { action: 'pupil.edited', actor, uai, subject: id });
    });
  }

  /** ENT accounts have no password, and get none. */
  resetPassword(uai: string, id: string, actor: string): Promise<void> {
    return this.inSchool(uai, async (tx) => {
      const { kind, login } = await this.roster.require(uai, id, tx);
      if (kind === 'ent') return;
      await tx.update(Pupil, { id }, { sealedPassword: this.passwords.generate() });
      await this.sessions.endAllOf(tx, [id]);
      await this.throttles.clear(tx, ATTEMPTS_PER_NAME, login);
      await audit(tx, { action: 'pupil.password-reset', actor, uai, subject: id });
    });
  }

  /** None while another school has the pupil: results go with the last enrolment only. */
  async resultsAtStake(id: string, manager = this.db.manager): Promise<Result[]> {
    if ((await manager.countBy(Enrolment, { pupilId: id })) > 1) return [];
    return manager.find(Result, { where: { pupilId: id }, order: { obtainedAt: 'DESC' } });
  }

  /** False, with nothing done, if more results would go than the teacher was told. */
  remove(uai: string, id: string, announcedResults: number, actor: string): Promise<boolean> {
    return this.inSchool(uai, async (tx) => {
      // Holds the account, which another school may be enrolling, and to which Labomep may be adding a result.
      await tx.update(Pupil, { id }, { id });
      if (!(await tx.existsBy(Enrolment, { pupilId: id, uai }))) return true;
      const results = (await this.resultsAtStake(id, tx)).length;
      if (results > announcedResults) return false;
      await tx.delete(Enrolment, { pupilId: id, uai });
      if (!(await tx.existsBy(Enrolment, { pupilId: id }))) {
        await tx.delete(Pupil, { id });
        await this.sessions.endAllOf(tx, [id]);
      }
      await audit(tx, { action: 'pupil.removed', actor, uai, subject: id, details: { results } });
      return true;
    });
  }

  private inSchool<Result>(uai: string, work: (tx: EntityManager) => Promise<Result>): Promise<Result> {
    return this.db.transaction(async (tx) => {
      await this.schools.lock(tx, uai);
      return work(tx);
    });
  }
}
