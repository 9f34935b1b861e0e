import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { groupBy, hasLeft, idsOf, isPresent, NameIndex, type EnrolledPupil } from '../../../basics';
import { SchoolsService } from '../../../establishments';
import { batched, Database } from '../../../platform';
import type { Person } from '../../../sessions';
import { ChangeList } from '../store/change-list';
import { EnrolmentStore } from '../store/enrolment-store';
import { accountOf } from '../store/logins';
import { enrolmentsWithKeys } from '../store/pupil-queries';
import { RosterService } from '../store/roster.service';
import { decline } from '../store/transitions';
import { arriveAt, judgeOwner, knownByLogin, verdictOn, workAt, type Admitting } from './arrival';
import { applyConfirmation, claimOf, judgeConfirmation } from './confirmation';
import { PupilLookupService } from './pupil-lookup.service';
import { WaitingListService } from './waiting-list.service';

/** A person, and one of the schools that their ENT names. */
interface Visit {
  person: Person;
  uai: string;
  admits: boolean;
}

/** The sign-in's door. It locks accounts and never a school, so no import holds it up. */
@Injectable()
export class PupilArrivalsService {
  /** Logins that nobody has are admitted together. Undefined for one that has turned up meanwhile. */
  private readonly admitStrangers = batched((visits: Visit[]) =>
    this.db.transaction(async (tx) => {
      const keys = visits.map(({ person }) => person.key);
      const taken = new Set((await enrolmentsWithKeys(tx, keys)).map(({ loginKey }) => loginKey));
      const admitting = await this.admittingAt(tx, visits);
      const works = visits.map((visit) => {
        if (taken.has(visit.person.key)) return undefined;
        taken.add(visit.person.key);
        const list = new ChangeList();
        return { list, deed: arriveAt(list, visit.uai, visit.person, admitting.get(visit)) };
      });
      await this.store.applyAll(
        tx,
        works.flatMap((work) => work ?? []),
      );
      return works.map((work) => work?.list);
    }),
  );

  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly store: EnrolmentStore,
    private readonly lookup: PupilLookupService,
    private readonly waiting: WaitingListService,
  ) {}

  /** Their account, a question to put to them first, or the schools where they would wait. */
  async receive(person: Person): Promise<{ id: string } | 'which-school' | { waitsAt: string[] }> {
    let list = await this.lookup.around(person.key);
    for (const visit of await this.visitsOf(list, person)) {
      const admitted = !list.withKey(person.key).length && (await this.admitStrangers(visit));
      list = admitted || (await this.visit(visit));
    }
    const { opens, question, waitsAt } = verdictOn(list, person);
    if (question) return 'which-school';
    if (!opens[0]) return { waitsAt };
    this.lookup.noteSignIn(opens, person.uais);
    await this.lookup.noteReference(list.withKey(person.key), person);
    if (waitsAt.length) await this.waiting.record(person, waitsAt);
    return { id: opens[0].id };
  }

  /** Whether a new try would lead further than the waiting page. Changes nothing. */
  async isExpected(person: Person): Promise<boolean> {
    const list = await this.store.read(this.db.manager, [person.key]);
    const visits = await this.visitsOf(list, person);
    const admitting = await this.admittingAt(this.db.manager, visits);
    for (const visit of visits) arriveAt(list, visit.uai, person, admitting.get(visit));
    const { opens, question } = verdictOn(list, person);
    return opens.length > 0 || !!question;
  }

  /** Whether they are kept out because they have left: the same child, whom no school lists any more. */
  async wasRemoved(person: Person): Promise<boolean> {
    const list = await this.lookup.around(person.key);
    const known = knownByLogin(list, person.key);
    return known.length > 0 && known.every(hasLeft) && judgeOwner(list, person.key, claimOf(person)).verdict === 'same';
  }

  async question(person: Person): Promise<EnrolledPupil | undefined> {
    return verdictOn(await this.lookup.around(person.key), person).question;
  }

  /** The pupil's answer about a school that has listed them. It is asked for once. */
  answer(uai: string, person: Person, isTheirSchool: boolean): Promise<void> {
    return this.db.transaction(async (tx) => {
      const list = await this.hold(tx, person);
      const listed = list.withKey(person.key).find((pupil) => pupil.uai === uai && pupil.state === 'unconfirmed');
      const account = listed && judgeConfirmation(list, listed, claimOf(person));
      if (!listed || !account || (isTheirSchool && account === 'doubt')) return;
      const confirms = isTheirSchool && account !== 'doubt';
      const { id } = confirms ? applyConfirmation(list, listed, account) : list.set(decline(listed));
      const action = confirms ? 'pupil.confirmed' : 'pupil.declined';
      await this.store.apply(
        tx,
        { uai, action, actor: id, details: { by: 'pupil', ...(confirms && { account }) } },
        list,
      );
    });
  }

  /** The schools that list this login now. */
  async schoolsListing(key: string): Promise<string[]> {
    return knownByLogin(await this.lookup.around(key), key).flatMap((pupil) => (isPresent(pupil) ? pupil.uai : []));
  }

  /** Keeps a sign-in that was refused for its role, so that its school can find out why. */
  async noteRefusal(person: Person, role: string): Promise<void> {
    await this.waiting.record(person, [...new Set([...person.uais, ...(await this.schoolsListing(person.key))])], role);
  }

  /** The named schools where something may change. For a known pupil there are none, and nothing more is read. */
  private async visitsOf(list: ChangeList, person: Person): Promise<Visit[]> {
    const visits: Visit[] = [];
    for (const uai of person.uais) {
      const work = workAt(list, uai, person);
      const admits = !!work && (await this.schools.autoAdmitOriginOf(uai)) === person.origin;
      if (admits || work === 'always') visits.push({ person, uai, admits });
    }
    return visits;
  }

  private async visit(visit: Visit): Promise<ChangeList> {
    await this.db.transaction(async (tx) => {
      const list = await this.hold(tx, visit.person);
      const deed = arriveAt(list, visit.uai, visit.person, (await this.admittingAt(tx, [visit])).get(visit));
      await this.store.apply(tx, deed, list);
    });
    return this.lookup.around(visit.person.key);
  }

  private async hold(tx: EntityManager, { key }: Person): Promise<ChangeList> {
    const enrolments = await enrolmentsWithKeys(tx, [key]);
    await this.store.hold(tx, [...idsOf(enrolments), ...enrolments.map(accountOf)]);
    return this.store.read(tx, [key]);
  }

  private async admittingAt(manager: EntityManager, visits: Visit[]): Promise<Map<Visit, Admitting>> {
    const admitting = new Map<Visit, Admitting>();
    const admitted = visits.filter(({ admits }) => admits);
    for (const [origin, ofOrigin] of groupBy(admitted, ({ person }) => person.origin)) {
      const bySchool = groupBy(ofOrigin, ({ uai }) => uai);
      const uais = [...bySchool.keys()];
      const unheard = groupBy(await this.roster.notHeardFrom(uais, origin, manager), ({ uai }) => uai);
      const classes = groupBy(await this.roster.classesOf(uais, manager), ({ uai }) => uai);
      const handMade = ofOrigin.some(({ person }) => person.groups)
        ? await this.roster.handMadeGroupsOf(uais, manager)
        : [];
      for (const [uai, atSchool] of bySchool) {
        const handMadeGroups = handMade.flatMap((group) => (group.uai === uai ? group.name : []));
        const classNames = (classes.get(uai) ?? []).map(({ className }) => className);
        const school = { classNames, handMadeGroups, unheard: new NameIndex(unheard.get(uai) ?? []) };
        for (const visit of atSchool) admitting.set(visit, school);
      }
    }
    return admitting;
  }
}
