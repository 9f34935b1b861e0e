import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import {
  groupBy,
  isAnotherChild,
  isConfirmed,
  isLocal,
  isPresent,
  loginKey,
  nearClass,
  nearNameFinder,
  Refusal,
  serves,
  yearsDown,
  type EnrolledPupil,
  type Names,
  type PupilDetails,
} from '../../basics';
import { SchoolsService, type School } from '../../establishments';
import { audit } from '../../platform';
import type { Origin } from '../origin.entity';
import { OriginsService } from '../origins.service';
import { ACCOUNT_REFUSALS } from '../refusals';
import { ConfirmationsService, namesOf } from './confirmations.service';
import { DeparturesService } from './departures.service';
import { EnrolmentsService } from './enrolments.service';
import { InactiveEnrolment } from './inactive-enrolment.entity';
import { RosterService } from './roster.service';
import { isPlainPupil, WaitingListService } from './waiting-list.service';
import type { WaitingPupil } from './waiting-pupil.entity';

const MAX_DOUBTS = 10;

/** Someone to enrol under an ENT login, and what the teacher said of who they are: a pupil's id, or `new`. */
export interface Candidate extends PupilDetails {
  login: string;
  answer?: string;
}

/** Enrolled, or not until the teacher has said whether they are one of these pupils. */
export type Admission = { id: string } | { mayBe: EnrolledPupil[] };

export function requireEntPupils({ uai, entSince }: School, origin?: Origin): asserts origin {
  if (!entSince || !origin) throw new Refusal(ACCOUNT_REFUSALS.NOT_SWITCHED);
  if (!serves(origin, uai)) throw new Refusal(ACCOUNT_REFUSALS.OUTSIDE_ORIGIN);
}

const holderOf = (pupils: EnrolledPupil[]) => pupils.find(isPresent) ?? pupils[0];

/** The pupils whom a teacher must be asked about before someone is enrolled: near names, and the login's holder. */
function doubtsAbout(
  names: PupilDetails,
  holder: EnrolledPupil | undefined,
  findNear: (names: Names) => EnrolledPupil[],
): EnrolledPupil[] {
  if (holder && !isAnotherChild(holder, names) && yearsDown(holder.className, names.className) < 2) return [];
  return [...new Set([holder ?? [], findNear(names).slice(0, MAX_DOUBTS)].flat())];
}

/** A teacher lets ENT pupils in: from the waiting list, or by their login. */
@Injectable()
export class AdmissionsService {
  constructor(
    private readonly schools: SchoolsService,
    private readonly origins: OriginsService,
    private readonly roster: RosterService,
    private readonly enrolments: EnrolmentsService,
    private readonly departures: DeparturesService,
    private readonly confirmations: ConfirmationsService,
    private readonly waiting: WaitingListService,
  ) {}

  /** The ENT named the school when they came, which confirms them. */
  async admit(school: School, entry: WaitingPupil, candidate: Candidate, actor: string): Promise<Admission> {
    const { uai } = school;
    const origin = await this.origins.require(entry.origin);
    requireEntPupils(school, origin);
    return this.schools.whileLocked(uai, async (tx) => {
      const admission = await this.enrol(tx, uai, origin, candidate, await this.roster.withLeavers(uai, tx), {
        listed: true,
        actor,
      });
      if ('id' in admission) await this.confirmations.confirm(tx, uai, entry.key, { by: 'ent', names: namesOf(entry) });
      return admission;
    });
  }

  /** Admits at once all who wait, or one class of them, but for those who need a question. */
  admitAll(
    school: School,
    className: string | undefined,
    actor: string,
  ): Promise<{ admitted: number; inDoubt: number }> {
    const { uai } = school;
    return this.schools.whileLocked(uai, async (tx) => {
      const entries = (await this.waiting.at(uai, tx)).filter(
        (entry) => isPlainPupil(entry) && (className ?? entry.className) === entry.className,
      );
      const pupils = (await this.roster.withLeavers(uai, tx)).filter((pupil) => !isLocal(pupil));
      const [holders, findNear] = [groupBy(pupils, (pupil) => pupil.loginKey), nearNameFinder(pupils)];
      const plain = entries.filter(
        (entry) => !doubtsAbout(entry, holderOf(holders.get(entry.key) ?? []), findNear).length,
      );
      const classNames = [...(await this.schools.classesOf(tx, uai)).keys()];
      for (const entry of plain) entry.className = nearClass(entry.className, classNames) ?? entry.className;

      for (const [originId, arrivals] of groupBy(plain, ({ origin }) => origin)) {
        const origin = await this.origins.require(originId, tx);
        requireEntPupils(school, origin);
        await this.enrolments.enrolFromEnt(
          tx,
          uai,
          origin,
          arrivals.filter(({ key }) => !holders.has(key)),
          { at: Date.now(), listed: true },
        );
        for (const entry of arrivals.filter(({ key }) => holders.has(key)))
          await this.enrol(tx, uai, origin, entry, holders.get(entry.key) ?? [], { listed: true, actor });
      }
      const unconfirmed = new Set(
        (await tx.findBy(InactiveEnrolment, { uai, confirmed: false })).map(({ key }) => key),
      );
      for (const entry of plain.filter(({ key }) => unconfirmed.has(key)))
        await this.confirmations.confirm(tx, uai, entry.key, { by: 'ent', names: entry });
      await this.waiting.dropEnrolled(
        tx,
        uai,
        plain.map(({ key }) => key),
      );
      if (plain.length) await audit(tx, { action: 'pupils.admitted', actor, uai, details: { pupils: plain.length } });
      return { admitted: plain.length, inDoubt: entries.length - plain.length };
    });
  }

  /** Null if the school already lists that login. */
  addByLogin(
    school: School,
    origin: Origin | undefined,
    candidate: Candidate,
    actor: string,
  ): Promise<Admission | null> {
    requireEntPupils(school, origin);
    const key = loginKey(origin, candidate.login);
    return this.schools.whileLocked(school.uai, async (tx) => {
      const pupils = await this.roster.withLeavers(school.uai, tx);
      if (pupils.some((pupil) => pupil.loginKey === key && isPresent(pupil))) return null;
      return this.enrol(tx, school.uai, origin, candidate, pupils, { listed: false, actor });
    });
  }

  /** The pupil's id from now on, or the pupil of the school who has that login already. */
  changeLogin(
    school: School,
    origin: Origin | undefined,
    id: string,
    login: string,
    actor: string,
  ): Promise<{ id: string } | { holder: EnrolledPupil }> {
    requireEntPupils(school, origin);
    const [{ uai }, key] = [school, loginKey(origin, login)];
    return this.schools.whileLocked(uai, async (tx) => {
      if (isLocal(await this.roster.require(uai, id, tx))) throw new Refusal(ACCOUNT_REFUSALS.PUPIL_NOT_FOUND);
      const holder = (await this.roster.of(uai, tx)).find((pupil) => pupil.loginKey === key);
      if (holder) return holder.id === id ? { id } : { holder };
      const [moved = id] = await this.enrolments.replaceLogins(tx, uai, origin, [{ id, login }]);
      await this.waiting.dropEnrolled(tx, uai, [key]);
      await audit(tx, { action: 'pupil.login-changed', actor, uai, subject: moved });
      return { id: moved };
    });
  }

  private async enrol(
    tx: EntityManager,
    uai: string,
    origin: Origin,
    candidate: Candidate,
    pupils: EnrolledPupil[],
    { listed, actor }: { listed: boolean; actor: string },
  ): Promise<Admission> {
    const [key, at] = [loginKey(origin, candidate.login), Date.now()];
    const holder = holderOf(pupils.filter((pupil) => pupil.loginKey === key));
    const mayBe = doubtsAbout(candidate, holder, nearNameFinder(pupils.filter((pupil) => !isLocal(pupil))));
    const same = mayBe.length ? mayBe.find(({ id }) => id === candidate.answer) : holder;
    if (mayBe.length && !same && candidate.answer !== 'new') return { mayBe };

    if (holder && holder !== same) await this.departures.leave(tx, uai, [holder.id], 'pupil.removed', actor);
    const { login, lastName, firstName, className } = candidate;
    let id: string | undefined;
    if (same) {
      await this.departures.restore(tx, uai, [same.id], actor);
      [id = same.id] =
        same === holder ? [] : await this.enrolments.replaceLogins(tx, uai, origin, [{ id: same.id, login }]);
      await this.enrolments.update(tx, uai, [{ id, lastName, firstName, className: className || same.className }]);
      if (listed) await this.enrolments.markListed(tx, uai, [id], at);
    } else {
      const pupil = {
        login,
        lastName,
        firstName,
        className,
        anotherChild: holder && isConfirmed(holder) ? ('said' as const) : undefined,
      };
      [id = ''] = await this.enrolments.enrolFromEnt(tx, uai, origin, [pupil], { at, listed });
    }
    await this.waiting.dropEnrolled(tx, uai, [key]);
    await audit(tx, { action: 'pupil.added', actor, uai, subject: id });
    return { id };
  }
}
