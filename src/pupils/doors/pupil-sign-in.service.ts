import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { groupBy } from '../../basics';
import { SchoolsService } from '../../establishments';
import { batchedWrite, Database, THE_ENT } from '../../platform';
import type { Person } from '../../sessions';
import { PupilLookupService } from '../store/pupil-lookup.service';
import { WaitingListService } from '../waiting/waiting-list.service';
import type { NewEntry } from '../journal/journal-writer';
import {
  answerWhichSchool,
  signInAt,
  classAmong,
  entDetails,
  isPresent,
  outcomeOf,
  schoolsToChange,
  type Admitting,
  type Enrolment,
  type EnrolmentSet,
  type SignIn,
  type SignInEffect,
} from '../model';
import { enrolmentsWithKeys } from '../store/pupil-queries';
import { RosterService } from '../store/roster.service';
import type { SchoolReader } from '../store/school-reader';
import { SchoolStore, type SignInWork } from '../store/school-store';

/** A sign-in, at one of the schools where it may change something. */
interface Stop {
  signIn: SignIn;
  uai: string;
}

const ACTIONS = {
  admit: 'pupil.added',
  restore: 'pupils.restored',
  rename: 'pupil.renamed',
  follow: 'pupils.moved',
  unconfirm: 'pupil.unconfirmed',
} as const;

function deedOf(effect: SignInEffect): NewEntry {
  if (effect.did !== 'confirm') return { action: ACTIONS[effect.did], actor: THE_ENT };
  return { action: 'pupil.confirmed', actor: effect.id, details: { by: 'ent', account: effect.account } };
}

function signInOf(person: Person, enrolments: EnrolmentSet): SignIn {
  const { origin, login, key, uais, role, groups, terms } = person;
  const classNames = person.classNames ?? (person.className ? [person.className] : []);
  const known = enrolments.withKey(key).flatMap(({ className, reference }) => [className, reference?.className ?? '']);
  const details = entDetails({ ...person, className: classAmong(classNames, known) });
  return {
    claim: { ...details, groups, login: { origin, login, loginKey: key } },
    at: Date.now(),
    uais,
    classNames,
    isPupil: role === 'pupil',
    mayBeNameless: !!terms?.admitNameless,
  };
}

const keyOf = ({ signIn }: Stop) => signIn.claim.login.loginKey;
const originOf = ({ signIn }: Stop) => signIn.claim.login.origin ?? '';

/** The sign-in's door. A known pupil under an unchanged name is only read. */
@Injectable()
export class PupilSignInService {
  /** Logins that nobody has are admitted together. Undefined for one that has turned up meanwhile. */
  private readonly admitStrangers = batchedWrite((stops: Stop[]) =>
    this.store.changeForSignIns(
      stops.map(({ uai }) => uai),
      async (tx, open) => {
        const taken = new Set((await enrolmentsWithKeys(tx, stops.map(keyOf))).map(({ loginKey }) => loginKey));
        const admitting = await this.admittingAt(tx, stops);
        const unheard = await this.notHeardFrom(tx, stops);
        const works = new Map<Stop, SignInWork>();
        for (const stop of stops) {
          if (taken.has(keyOf(stop))) continue;
          taken.add(keyOf(stop));
          const school = open(stop.uai);
          school.assumeFree(keyOf(stop));
          await school.take(unheard(stop));
          works.set(stop, arrive(school, stop, admitting));
        }
        return { works: [...works.values()], result: stops.map((stop) => works.get(stop)?.school.draft) };
      },
    ),
  );

  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly store: SchoolStore,
    private readonly lookup: PupilLookupService,
    private readonly waiting: WaitingListService,
  ) {}

  /** Their account, a question to put to them first, or the schools where they would wait. */
  async signIn(person: Person): Promise<{ id: string } | 'which-school' | { waitsAt: string[] }> {
    let enrolments = await this.lookup.around(person.key);
    const signIn = signInOf(person, enrolments);
    for (const stop of await this.stopsOf(enrolments, signIn)) {
      const admitted = !enrolments.withKey(person.key).length && (await this.admitStrangers(stop));
      enrolments = admitted || (await this.change(stop));
    }
    const { opens, question, waitsAt } = outcomeOf(enrolments, signIn);
    if (question) return 'which-school';
    if (!opens[0]) return { waitsAt };
    this.lookup.noteSignIn(opens, person.uais);
    await this.lookup.noteReference(enrolments.withKey(person.key), signIn.claim);
    if (waitsAt.length) await this.waiting.record(person, waitsAt);
    return { id: opens[0].id };
  }

  /** Whether a new try would lead further than the waiting page. Changes nothing. */
  async isExpected(person: Person): Promise<boolean> {
    const stored = await this.lookup.around(person.key);
    const signIn = signInOf(person, stored);
    const outcomes = [outcomeOf(stored, signIn)];
    for (const stop of await this.stopsOf(stored, signIn)) {
      const school = await this.store.read(stop.uai);
      await this.plan(school, stop);
      outcomes.push(outcomeOf(school.draft, signIn));
    }
    return outcomes.some(({ opens, question }) => opens.length > 0 || !!question);
  }

  /** Whether they are kept out because they have left. */
  async wasRemoved(person: Person): Promise<boolean> {
    return (await this.outcome(person)).wasRemoved;
  }

  async question(person: Person): Promise<Enrolment | undefined> {
    return (await this.outcome(person)).question;
  }

  /** The pupil's answer about a school that has listed them. It is asked for once. */
  answer(uai: string, person: Person, isTheirSchool: boolean): Promise<void> {
    return this.changeAlone(uai, async (school) => {
      await school.readLogins([person.key]);
      await school.readSetAside();
      const answered = answerWhichSchool(school.draft, signInOf(person, school.draft), isTheirSchool);
      if (!answered) return [];
      const { id, account } = answered;
      const details = { by: 'pupil', ...(account && { account }) };
      return [{ school, deed: { action: account ? 'pupil.confirmed' : 'pupil.declined', actor: id, details } }];
    });
  }

  /** The schools that list this login now. */
  async schoolsListing(key: string): Promise<string[]> {
    const known = (await this.lookup.around(key)).knownByLogin(key);
    return known.filter(isPresent).map(({ uai }) => uai);
  }

  /** Keeps a sign-in that was refused for its role, so that its school can find out why. */
  async noteRefusal(person: Person, role: string): Promise<void> {
    await this.waiting.record(person, [...new Set([...person.uais, ...(await this.schoolsListing(person.key))])], role);
  }

  private async outcome(person: Person) {
    const enrolments = await this.lookup.around(person.key);
    return outcomeOf(enrolments, signInOf(person, enrolments));
  }

  private async stopsOf(enrolments: EnrolmentSet, signIn: SignIn): Promise<Stop[]> {
    const stops: Stop[] = [];
    for (const { uai, ifAdmitting } of schoolsToChange(enrolments, signIn)) {
      const stop = { signIn, uai };
      if (!ifAdmitting || (await this.schools.autoAdmitOriginOf(uai)) === originOf(stop)) stops.push(stop);
    }
    return stops;
  }

  private async change(stop: Stop): Promise<EnrolmentSet> {
    await this.changeAlone(stop.uai, async (school) => [await this.plan(school, stop)]);
    return this.lookup.around(keyOf(stop));
  }

  private changeAlone(uai: string, plan: (school: SchoolReader) => Promise<SignInWork[]>): Promise<void> {
    return this.db.write(() =>
      this.store.changeForSignIns([uai], async (_tx, open) => ({ works: await plan(open(uai)), result: undefined })),
    );
  }

  /** The school's other pupils are read only for a login that it does not know. */
  private async plan(school: SchoolReader, stop: Stop): Promise<SignInWork> {
    const { draft, manager } = school;
    await school.readLogins([keyOf(stop)]);
    const holder = draft.holderOf(keyOf(stop));
    if (!holder) await school.take((await this.notHeardFrom(manager, [stop]))(stop));
    else if (!outcomeOf(draft, stop.signIn).opens.includes(holder)) await school.readSetAside();
    if (holder && !holder.firstSignInAt) await school.readWhoHasResults([holder.id]);
    return arrive(school, stop, await this.admittingAt(manager, [stop]));
  }

  /** Returns what gives, for each stop, the school's pupils whom a new login may belong to. */
  private async notHeardFrom(manager: EntityManager, stops: Stop[]): Promise<(stop: Stop) => Enrolment[]> {
    const byOrigin = new Map<string, Map<string, Enrolment[]>>();
    for (const [origin, ofOrigin] of groupBy(stops, originOf)) {
      const pupils = await this.roster.notHeardFrom([...new Set(ofOrigin.map(({ uai }) => uai))], origin, manager);
      byOrigin.set(
        origin,
        groupBy(pupils, ({ uai }) => uai),
      );
    }
    return (stop) => byOrigin.get(originOf(stop))?.get(stop.uai) ?? [];
  }

  private async admittingAt(manager: EntityManager, stops: Stop[]): Promise<Map<string, Admitting>> {
    const uais = [...new Set(stops.map(({ uai }) => uai))];
    const classes = await this.roster.classesOf(uais, manager);
    const bringGroups = stops.some(({ signIn }) => signIn.claim.groups);
    const handMade = bringGroups ? await this.roster.handMadeGroupsOf(uais, manager) : [];
    const admittingOf = (uai: string) => ({
      classNames: classes.filter((one) => one.uai === uai).map(({ className }) => className),
      handMadeGroups: handMade.filter((one) => one.uai === uai).map(({ name }) => name),
    });
    return new Map(uais.map((uai) => [uai, admittingOf(uai)]));
  }
}

function arrive(school: SchoolReader, stop: Stop, admitting: Map<string, Admitting>): SignInWork {
  const admits = school.draft.mode.autoAdmitOrigin === originOf(stop) && stop.signIn.uais.includes(stop.uai);
  return { school, deed: deedOf(signInAt(school.draft, stop.signIn, admits ? admitting.get(stop.uai) : undefined)) };
}
