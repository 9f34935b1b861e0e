import { Injectable } from '@nestjs/common';
import { v5 as uuidOf } from 'uuid';
import { SchoolsService } from '../../establishments/schools.service';
import { audit } from '../../platform/audit/audit';
import { Throttles } from '../../platform/throttle/throttles';
import { SessionsService } from '../../sessions/sessions.service';
import { loginKey, type LoginRealm } from '../login-key';
import { ATTEMPTS_PER_NAME } from '../passwords/password-limits';
import { Enrolment } from './enrolment.entity';
import { EnrolmentsService } from './enrolments.service';
import { PupilPasswords } from './pupil-passwords';
import { Pupil } from './pupil.entity';
import { RosterService, type PupilDetails } from './roster.service';

/** What a teacher does to one pupil of their school. */
@Injectable()
export class PupilEditsService {
  constructor(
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
    return this.schools.whileLocked(uai, async (tx) => {
      if (await tx.existsBy(Pupil, { id })) return id;
      await this.enrolments.enrolLocal(tx, uai, 'manuel', [{ id, lastName, firstName, className }]);
      await audit(tx, { action: 'pupil.added', actor, uai, subject: id });
      return id;
    });
  }

  /** False if the school already has that login. */
  addFromEnt(uai: string, ent: LoginRealm, pupil: PupilDetails & { login: string }, actor: string): Promise<boolean> {
    const key = loginKey(ent, pupil.login);
    return this.schools.whileLocked(uai, async (tx) => {
      const known = await tx.findOneBy(Pupil, { key });
      if (known && (await tx.existsBy(Enrolment, { pupilId: known.id, uai }))) return false;
      await this.enrolments.enrolFromEnt(tx, uai, ent, [pupil]);
      await audit(tx, { action: 'pupil.added', actor, uai, subject: (await tx.findOneByOrFail(Pupil, { key })).id });
      return true;
    });
  }

  edit(uai: string, id: string, { lastName, firstName, className }: PupilDetails, actor: string): Promise<void> {
    return this.schools.whileLocked(uai, async (tx) => {
      const { siecleId } = await this.roster.require(uai, id, tx);
      await this.enrolments.update(tx, uai, [{ id, lastName, firstName, className, siecleId }]);
      await audit(tx, { action: 'pupil.edited', actor, uai, subject: id });
    });
  }

  /** ENT accounts have no password, and get none. */
  resetPassword(uai: string, id: string, actor: string): Promise<void> {
    return this.schools.whileLocked(uai, async (tx) => {
      const { kind, login } = await this.roster.require(uai, id, tx);
      if (kind === 'ent') return;
      await tx.update(Pupil, { id }, { sealedPassword: this.passwords.generate() });
      await this.sessions.endAllOf(tx, [id]);
      await this.throttles.clear(tx, ATTEMPTS_PER_NAME, login);
      await audit(tx, { action: 'pupil.password-reset', actor, uai, subject: id });
    });
  }
}
