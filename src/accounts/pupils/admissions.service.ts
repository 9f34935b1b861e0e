import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import {
  isAnotherChild,
  isConfirmed,
  isLocal,
  isNearName,
  isPresent,
  loginKey,
  Refusal,
  serves,
  type EnrolledPupil,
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
import { RosterService } from './roster.service';
import { WaitingListService } from './waiting-list.service';
import type { WaitingPupil } from './waiting-pupil.entity';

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

/** A teacher lets ENT pupils in one by one: from the waiting list, or by their login. */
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
    const holders = pupils.filter((pupil) => pupil.loginKey === key);
    const holder = holders.find(isPresent) ?? holders[0];
    const isHolder = holder && !isAnotherChild(holder, candidate);
    const mayBe = isHolder
      ? []
      : pupils.filter((pupil) => pupil === holder || (!isLocal(pupil) && isNearName(pupil, candidate)));
    const same = isHolder ? holder : mayBe.find(({ id }) => id === candidate.answer);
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
      const pupil = { login, lastName, firstName, className, anotherChild: !!holder && isConfirmed(holder) };
      [id = ''] = await this.enrolments.enrolFromEnt(tx, uai, origin, [pupil], { at, listed });
    }
    await this.waiting.dropEnrolled(tx, uai, [key]);
    await audit(tx, { action: 'pupil.added', actor, uai, subject: id });
    return { id };
  }
}
