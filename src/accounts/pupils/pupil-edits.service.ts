import { Injectable } from '@nestjs/common';
import { v5 as uuidOf } from 'uuid';
import { loginKey, Refusal, type KeyedOrigin } from '../../basics';
import { SchoolsService, type School } from '../../establishments';
import { audit, Throttles } from '../../platform';
import { SessionsService } from '../../sessions';
import { OriginsService } from '../origins.service';
import { ATTEMPTS_PER_NAME } from '../passwords/password-limits';
import { ACCOUNT_REFUSALS } from '../refusals';
import { DeparturesService } from './departures.service';
import { isLocal, type PupilDetails } from './enrolled-pupil';
import { Enrolment } from './enrolment.entity';
import { EnrolmentsService } from './enrolments.service';
import { PupilPasswords } from './pupil-passwords';
import { Pupil } from './pupil.entity';
import { RosterService } from './roster.service';
import type { WaitingPupil } from './waiting-pupil.entity';

export function requireSwitched({ entSince }: School): void {
  if (!entSince) throw new Refusal(ACCOUNT_REFUSALS.NOT_SWITCHED);
}

/** What a teacher does to the pupils of their school. */
@Injectable()
export class PupilEditsService {
  constructor(
    private readonly schools: SchoolsService,
    private readonly origins: OriginsService,
    private readonly roster: RosterService,
    private readonly enrolments: EnrolmentsService,
    private readonly departures: DeparturesService,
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
  addFromEnt(
    school: School,
    origin: KeyedOrigin,
    pupil: PupilDetails & { login: string },
    actor: string,
  ): Promise<boolean> {
    requireSwitched(school);
    const { uai } = school;
    const key = loginKey(origin, pupil.login);
    return this.schools.whileLocked(uai, async (tx) => {
      const known = await tx.findOneBy(Pupil, { key });
      if (known && (await tx.existsBy(Enrolment, { pupilId: known.id, uai }))) return false;
      await this.enrolments.enrolFromEnt(tx, uai, origin, [pupil]);
      await audit(tx, { action: 'pupil.added', actor, uai, subject: (await tx.findOneByOrFail(Pupil, { key })).id });
      return true;
    });
  }

  /** Admits someone from the waiting list, under the names that the ENT or the teacher gave. */
  async admit(school: School, entry: WaitingPupil, details: PupilDetails, actor: string): Promise<void> {
    await this.addFromEnt(school, await this.origins.require(entry.origin), { ...details, login: entry.login }, actor);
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
      const pupil = await this.roster.require(uai, id, tx);
      if (!isLocal(pupil)) return;
      await tx.update(Pupil, { id }, { sealedPassword: this.passwords.generate() });
      await this.sessions.endAllOf(tx, [id]);
      await this.throttles.clear(tx, ATTEMPTS_PER_NAME, pupil.login);
      await audit(tx, { action: 'pupil.password-reset', actor, uai, subject: id });
    });
  }

  /** False, with nothing done, if more results would go than the teacher was told. */
  remove(uai: string, id: string, announcedResults: number, actor: string): Promise<boolean> {
    return this.schools.whileLocked(uai, async (tx) => {
      if (!(await tx.existsBy(Enrolment, { pupilId: id, uai }))) return true;
      return this.departures.leave(tx, uai, [id], async ({ length: results }) => {
        if (results > announcedResults) return false;
        await audit(tx, { action: 'pupil.removed', actor, uai, subject: id, details: { results } });
        return true;
      });
    });
  }

  /** Removes the pupils enrolled at that instant whose accounts are still unused. No result can go with them. */
  removeUnused(uai: string, enrolledAt: number, actor: string): Promise<void> {
    return this.schools.whileLocked(uai, async (tx) => {
      for (;;) {
        const ids = (await this.roster.unused(uai, enrolledAt, tx)).map(({ id }) => id);
        if (!ids.length) return;
        if (await this.departures.leave(tx, uai, ids, (results) => !results.length))
          return audit(tx, { action: 'pupils.removed', actor, uai, details: { pupils: ids.length } });
      }
    });
  }
}
