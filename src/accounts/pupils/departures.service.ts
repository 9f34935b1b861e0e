import { Injectable } from '@nestjs/common';
import { In, LessThan, type EntityManager } from 'typeorm';
import {
  detailsOf,
  groupBy,
  idsOf,
  isAnotherChild,
  isConfirmed,
  isPresent,
  MINUTE,
  type EnrolledPupil,
} from '../../basics';
import { SchoolsService } from '../../establishments';
import { audit, Background, Database, inChunks, insertRows, OPERATOR, Settings } from '../../platform';
import { SessionsService } from '../../sessions';
import { Enrolment } from './enrolment.entity';
import { departureDates, InactiveEnrolment } from './inactive-enrolment.entity';
import { deleteUnenrolled, enrolmentsOfAccounts, holdAccounts, standInAccount } from './pupil-accounts';
import { Pupil } from './pupil.entity';
import { RosterService } from './roster.service';

const PURGED_AT_ONCE = 500;

/** Why pupils leave, as the audit trail calls it. */
export type Departure = 'pupil.removed' | 'pupils.removed' | 'pupils.left' | 'pupils.unseen' | 'school.reset';

/** The one way out of a school, and the way back. `leave` and `restore` expect the school to be locked. */
@Injectable()
export class DeparturesService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly sessions: SessionsService,
    private readonly settings: Settings,
    private readonly background: Background,
  ) {
    background.every('purge-leavers', MINUTE, () => this.purge());
  }

  /** Deletes nothing. `leftAt` names this departure, for undoing it. */
  async leave(
    tx: EntityManager,
    uai: string,
    ids: string[],
    action: Departure,
    actor: string,
  ): Promise<{ pupils: number; results: number; leftAt: number }> {
    const pupils = (await this.hold(tx, uai, ids)).filter(isPresent);
    const dates = departureDates(this.settings);
    const details = {
      pupils: pupils.length,
      results: await this.roster.countAtStake(pupils, tx),
      leftAt: dates.leftAt,
    };
    if (!pupils.length) return details;

    await inChunks(pupils, async (chunk) => {
      const where = { uai, pupilId: In(idsOf(chunk)) };
      const logins = new Map(chunk.map(({ id, origin, login, loginKey: key }) => [id, { origin, login, key }]));
      await tx.update(InactiveEnrolment, where, dates);
      const state = { confirmed: true, declined: false, anotherChild: false, ...dates };
      const rows = (await tx.findBy(Enrolment, where)).map((row) => ({ ...row, ...logins.get(row.pupilId), ...state }));
      await insertRows(tx, InactiveEnrolment, rows);
      await tx.delete(Enrolment, where);
    });
    await this.sessions.endAllOf(tx, idsOf(pupils.filter(isConfirmed)));
    await audit(tx, { action, actor, uai, subject: soleId(pupils), details });
    return details;
  }

  /** Each comes back as they were, confirmed or not. Returns those who did. */
  async restore(tx: EntityManager, uai: string, ids: string[], actor: string): Promise<EnrolledPupil[]> {
    const pupils = (await this.hold(tx, uai, ids)).filter(({ leftAt }) => leftAt);
    if (!pupils.length) return pupils;

    const seenAt = Date.now();
    await inChunks(idsOf(pupils), async (chunk) => {
      const where = { uai, pupilId: In(chunk) };
      const rows = await tx.findBy(InactiveEnrolment, { ...where, confirmed: true });
      await insertRows(
        tx,
        Enrolment,
        rows.map((row) => ({ ...row, seenAt })),
      );
      await tx.delete(InactiveEnrolment, { ...where, confirmed: true });
      await tx.update(InactiveEnrolment, where, { leftAt: null, purgeAt: null, seenAt });
    });
    await audit(tx, {
      action: 'pupils.restored',
      actor,
      uai,
      subject: soleId(pupils),
      details: { pupils: pupils.length },
    });
    return pupils;
  }

  /** Only the school's own: it must not be able to lock any other account. */
  private async hold(tx: EntityManager, uai: string, ids: string[]): Promise<EnrolledPupil[]> {
    const own = idsOf(await this.roster.byIds(uai, ids, tx));
    await holdAccounts(tx, own);
    return this.roster.byIds(uai, own, tx);
  }

  private async purge(): Promise<void> {
    while (!this.background.stopping) {
      const next = await this.db.manager.findOneBy(InactiveEnrolment, { purgeAt: LessThan(Date.now()) });
      if (!next) return;
      await this.schools.whileLocked(next.uai, (tx) => this.purgeSome(tx, next.uai));
    }
  }

  private async purgeSome(tx: EntityManager, uai: string): Promise<void> {
    const due = { uai, purgeAt: LessThan(Date.now()) };
    const ids = (await tx.find(InactiveEnrolment, { where: due, take: PURGED_AT_ONCE })).map(({ pupilId }) => pupilId);
    await holdAccounts(tx, ids);
    const leavers = await this.roster.byIds(uai, ids, tx);
    if (!leavers.length) return;
    await tx.delete(InactiveEnrolment, { ...due, pupilId: In(ids) });
    await detachStrangers(tx, leavers.filter(isConfirmed));
    await deleteUnenrolled(tx, ids);
    await audit(tx, { action: 'pupils.purged', actor: OPERATOR, uai, details: { pupils: leavers.length } });
  }
}

const soleId = ([first, ...others]: EnrolledPupil[]) => (others.length ? null : first?.id);

/**
 * A school that has listed a leaver keeps their account alive, since they may have moved there. Not so if the pupil
 * denied it, or it lists another child.
 */
async function detachStrangers(tx: EntityManager, leavers: EnrolledPupil[]): Promise<void> {
  const remaining = groupBy(await enrolmentsOfAccounts(tx, idsOf(leavers)), ({ id }) => id);
  for (const leaver of leavers) {
    const others = remaining.get(leaver.id) ?? [];
    if (!others.length || others.some(isConfirmed)) continue;
    await tx.update(Pupil, { id: leaver.id }, { lastHolder: detailsOf(leaver) });
    for (const { id, uai } of others.filter(
      (other) => other.standing === 'declined' || isAnotherChild(other, leaver),
    )) {
      const standIn = standInAccount();
      await insertRows(tx, Pupil, [standIn]);
      await tx.update(InactiveEnrolment, { pupilId: id, uai }, { pupilId: standIn.id });
    }
  }
}
