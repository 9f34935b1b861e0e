import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { v5 as uuidOf } from 'uuid';
import { idsOf, isLocal, isPresent, isVoidKey, type EnrolledPupil, type PupilDetails } from '../../basics';
import { SchoolsService } from '../../establishments';
import { audit, Throttles } from '../../platform';
import { SessionsService } from '../../sessions';
import { ATTEMPTS_PER_NAME } from '../passwords/password-limits';
import { DeparturesService } from './departures.service';
import { EnrolmentsService } from './enrolments.service';
import { PupilPasswords } from './pupil-passwords';
import { Pupil } from './pupil.entity';
import { RosterService } from './roster.service';

/** What a teacher does to the pupils of their school. */
@Injectable()
export class PupilEditsService {
  constructor(
    private readonly schools: SchoolsService,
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

  remove(uai: string, ids: string[], actor: string) {
    const action = ids.length === 1 ? 'pupil.removed' : 'pupils.left';
    return this.schools.whileLocked(uai, (tx) => this.departures.leave(tx, uai, ids, action, actor));
  }

  /** The pupils enrolled at that instant whose accounts are still unused. */
  removeUnused(uai: string, enrolledAt: number, actor: string) {
    return this.schools.whileLocked(uai, async (tx) =>
      this.departures.leave(tx, uai, idsOf(await this.roster.unused(uai, enrolledAt, tx)), 'pupils.removed', actor),
    );
  }

  /** Restoring classic pupils to a school that has no ENT pupil undoes its switch too. */
  restore(uai: string, ids: string[], actor: string): Promise<EnrolledPupil[]> {
    return this.schools.whileLocked(uai, async (tx) => {
      const restored = await this.departures.restore(tx, uai, await this.withFreeLogins(tx, uai, ids), actor);
      if (!restored.every(isLocal)) await this.schools.switchToEnt(tx, uai);
      else if (restored.some(({ kind }) => kind === 'classique') && (await this.roster.of(uai, tx)).every(isLocal))
        await this.schools.switchBackToClassic(tx, uai);
      return restored;
    });
  }

  /** A school lists a login once: a leaver whose login it has since listed for someone else stays out. */
  private async withFreeLogins(tx: EntityManager, uai: string, ids: string[]): Promise<string[]> {
    const listed = new Set((await this.roster.of(uai, tx)).map((pupil) => pupil.loginKey));
    const latestFirst = (await this.roster.byIds(uai, ids, tx)).sort(
      (left, right) => (right.leftAt ?? 0) - (left.leftAt ?? 0),
    );
    const free: string[] = [];
    for (const { id, loginKey: key } of latestFirst) {
      if (isVoidKey(key) || !listed.has(key)) free.push(id);
      listed.add(key);
    }
    return free;
  }

  /** Returns how many were moved. */
  move(uai: string, ids: string[], className: string, actor: string): Promise<number> {
    return this.schools.whileLocked(uai, async (tx) => {
      const pupils = (await this.roster.byIds(uai, ids, tx)).filter(isPresent);
      await this.enrolments.update(
        tx,
        uai,
        pupils.map((pupil) => ({ ...pupil, className })),
      );
      await audit(tx, { action: 'pupils.moved', actor, uai, details: { pupils: pupils.length } });
      return pupils.length;
    });
  }
}
