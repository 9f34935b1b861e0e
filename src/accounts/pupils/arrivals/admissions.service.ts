import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import {
  isLocal,
  isPresent,
  judgeListing,
  nearClass,
  Refusal,
  serves,
  type EnrolledPupil,
  type PupilDetails,
} from '../../../basics';
import { SchoolsService, type School } from '../../../establishments';
import { Database } from '../../../platform';
import type { Origin } from '../../origin.entity';
import { OriginsService } from '../../origins.service';
import { ACCOUNT_REFUSALS } from '../../refusals';
import type { JournalEntry } from '../journal/journal-entry.entity';
import { EnrolmentStore } from '../store/enrolment-store';
import { changeLogins, entLogin } from '../store/logins';
import { RosterService } from '../store/roster.service';
import { recognise } from '../store/transitions';
import { Admissions, type Admission, type Candidate } from './admission';
import { claimOf } from './confirmation';
import { isPlainPupil, WaitingListService } from './waiting-list.service';
import type { WaitingPupil } from './waiting-pupil.entity';

type Answered = PupilDetails & Pick<Candidate, 'answer'>;
type Recorded<Outcome> = Outcome & { entry?: JournalEntry };

function requireEntPupils({ uai, entSince }: School, origin?: Origin): asserts origin {
  if (!entSince || !origin) throw new Refusal(ACCOUNT_REFUSALS.NOT_SWITCHED);
  if (!serves(origin, uai)) throw new Refusal(ACCOUNT_REFUSALS.OUTSIDE_ORIGIN);
}

function candidateOf(waiting: WaitingPupil, { lastName, firstName, className, answer }: Answered = waiting): Candidate {
  const { origin, login, key: loginKey } = waiting;
  return { origin, login, loginKey, lastName, firstName, className, answer, waiting };
}

/** A teacher lets ENT pupils in: from the waiting list, or by their login. */
@Injectable()
export class AdmissionsService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly origins: OriginsService,
    private readonly roster: RosterService,
    private readonly store: EnrolmentStore,
    private readonly waiting: WaitingListService,
  ) {}

  /** For each of those who wait, the pupil whose login they came by, if they may be another child. */
  async contestedHolders(uai: string, entries: WaitingPupil[]): Promise<Map<WaitingPupil, EnrolledPupil>> {
    const contested = new Map<WaitingPupil, EnrolledPupil>();
    const admissions = entries.length
      ? await this.open(
          this.db.manager,
          uai,
          entries.map(({ key }) => key),
        )
      : undefined;
    for (const entry of entries) {
      const holder = admissions?.holderOf(entry.key);
      if (holder && admissions?.doubtsAbout(candidateOf(entry)).length) contested.set(entry, holder);
    }
    return contested;
  }

  /** Null if nobody waits under that login. */
  admit(school: School, key: string, details: Answered, actor: string): Promise<Recorded<Admission> | null> {
    const { uai } = school;
    return this.schools.whileLocked(uai, async (tx) => {
      const waiting = await this.waiting.find(uai, key, tx);
      if (!waiting) return null;
      requireEntPupils(school, await this.origins.require(waiting.origin, tx));
      return this.admitOne(tx, uai, await this.open(tx, uai, [key]), candidateOf(waiting, details), actor);
    });
  }

  /** Admits at once all who wait, or one class of them, but for those who need a question. */
  admitAll(school: School, className: string | undefined, actor: string) {
    const { uai } = school;
    return this.schools.whileLocked(uai, async (tx) => {
      const entries = (await this.waiting.at(uai, tx)).filter(
        (entry) => isPlainPupil(entry) && (className ?? entry.className) === entry.className,
      );
      for (const origin of new Set(entries.map(({ origin }) => origin)))
        requireEntPupils(school, await this.origins.require(origin, tx));
      const admissions = await this.open(
        tx,
        uai,
        entries.map(({ key }) => key),
      );
      const classNames = (await this.roster.classesOf([uai], tx)).map((known) => known.className);
      const dates = this.store.departureDates();
      const admitted = entries.filter((entry) => {
        const className = nearClass(entry.className, classNames) ?? entry.className;
        if (!classNames.includes(className)) classNames.push(className);
        return 'id' in admissions.admit({ ...candidateOf(entry), className }, dates);
      });
      const entry = await this.store.apply(tx, { uai, action: 'pupils.admitted', actor }, admissions.list);
      await this.waiting.drop(
        tx,
        uai,
        admitted.map(({ key }) => key),
      );
      return { admitted: admitted.length, inDoubt: entries.length - admitted.length, entry };
    });
  }

  /** Null if the school already lists that login. */
  addByLogin(school: School, origin: Origin | undefined, form: Answered & { login: string }, actor: string) {
    requireEntPupils(school, origin);
    const { lastName, firstName, className, answer } = form;
    const candidate = { lastName, firstName, className, answer, ...entLogin(origin, form.login) };
    return this.schools.whileLocked(school.uai, async (tx) => {
      const admissions = await this.open(tx, school.uai, [candidate.loginKey]);
      const holder = admissions.holderOf(candidate.loginKey);
      return holder && isPresent(holder) ? null : this.admitOne(tx, school.uai, admissions, candidate, actor);
    });
  }

  /**
   * The pupil's id from now on. Or else, with nothing done: the pupil of the school who has that login already, or
   * whoever waits under it and may be another child, unless the teacher has said that it `isSameChild`.
   */
  changeLogin(
    school: School,
    origin: Origin | undefined,
    { id, login, isSameChild }: { id: string; login: string; isSameChild: boolean },
    actor: string,
  ): Promise<Recorded<{ id: string }> | { holder: EnrolledPupil } | { waiting: WaitingPupil }> {
    requireEntPupils(school, origin);
    const [{ uai }, to] = [school, entLogin(origin, login)];
    return this.schools.whileLocked(uai, async (tx) => {
      const stored = await this.roster.require(uai, id, tx);
      if (isLocal(stored)) throw new Refusal(ACCOUNT_REFUSALS.PUPIL_NOT_FOUND);
      const admissions = await this.open(tx, uai, [to.loginKey], [id]);
      const holder = admissions.holderOf(to.loginKey);
      if (holder && isPresent(holder)) return holder.id === id ? { id } : { holder };

      const waiting = await this.waiting.find(uai, to.loginKey, tx);
      const isDoubtful = waiting && judgeListing(stored, claimOf(waiting)).rule !== 'known-login';
      if (isDoubtful && !isSameChild) return { waiting };
      const { list } = admissions;
      const pupil = list.set(isDoubtful ? recognise(list.latest(stored), claimOf(waiting)) : list.latest(stored));
      const [moved = pupil] = changeLogins(list, [{ pupil, to }], this.store.departureDates());
      return { id: moved.id, entry: await this.store.apply(tx, { uai, action: 'pupil.login-changed', actor }, list) };
    });
  }

  private async open(manager: EntityManager, uai: string, keys: string[], ids: string[] = []): Promise<Admissions> {
    const list = await this.store.read(manager, keys, ids);
    const roster = await this.roster.all(uai, manager);
    list.load(roster);
    return new Admissions(
      list,
      uai,
      roster.map((pupil) => list.latest(pupil)),
    );
  }

  private async admitOne(
    tx: EntityManager,
    uai: string,
    admissions: Admissions,
    candidate: Candidate,
    actor: string,
  ): Promise<Recorded<Admission>> {
    if (candidate.answer && candidate.answer !== 'new')
      await this.store.read(tx, [], [candidate.answer], admissions.list);
    const admission = admissions.admit(candidate, this.store.departureDates());
    if (!('id' in admission)) return admission;
    const deed = { uai, action: 'pupil.added', actor, subject: admission.id } as const;
    const entry = await this.store.apply(tx, deed, admissions.list);
    if (candidate.waiting) await this.waiting.drop(tx, uai, [candidate.loginKey]);
    return { ...admission, entry };
  }
}
