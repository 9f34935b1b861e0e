import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { groupBy } from '../../basics';
import { SchoolsService } from '../../establishments';
import { batchedWrite, Database, THE_ENT } from '../../platform';
import type { Person } from '../../sessions';
import type { Action } from '../journal/actions';
import type { NewEntry } from '../journal/journal-writer';
import {
  answerWhichSchool,
  classAmong,
  entDetails,
  isPresent,
  outcomeOf,
  schoolsToChange,
  changeSchoolOnSignIn,
  type KnownDivisions,
  type Draft,
  type Enrolment,
  type EnrolmentSet,
  type SignIn,
  type SignInEffect,
} from '../model';
import { PupilLookupService } from '../store/pupil-lookup.service';
import { enrolmentsWithKeys } from '../store/pupil-queries';
import { RosterService } from '../store/roster.service';
import type { SchoolReader } from '../store/school-reader';
import { SchoolStore, type SignInChange } from '../store/school-store';
import { WaitingListService } from '../waiting/waiting-list.service';

/** A sign-in, and one of the schools where it may change something. */
interface SchoolSignIn {
  signIn: SignIn;
  uai: string;
}

const keyOf = ({ signIn }: SchoolSignIn) => signIn.claim.login.loginKey;
const originOf = ({ signIn }: SchoolSignIn) => signIn.claim.login.origin ?? '';
const uaisOf = (signIns: SchoolSignIn[]) => [...new Set(signIns.map(({ uai }) => uai))];

const ACTION_OF_EFFECT = {
  admit: 'pupil.added',
  restore: 'pupils.restored',
  rename: 'pupil.renamed',
  'update-class': 'pupils.moved',
  unconfirm: 'pupil.unconfirmed',
} satisfies Record<string, Action>;

function entryOfEffect(effect: SignInEffect): NewEntry {
  if (effect.did === 'confirm') {
    return { action: 'pupil.confirmed', actor: effect.id, details: { by: 'ent', account: effect.account } };
  }
  return { action: ACTION_OF_EFFECT[effect.did], actor: THE_ENT };
}

/** The person, as the model needs them. */
function signInOf(person: Person, enrolments: EnrolmentSet): SignIn {
  const { origin, login, key, uais, role, groups, terms } = person;
  const onlyClass = person.className ? [person.className] : [];
  const classNames = person.classNames ?? onlyClass;
  const knownClasses = enrolments
    .withKey(key)
    .flatMap(({ className, reference }) => [className, reference?.className ?? '']);
  const details = entDetails({ ...person, className: classAmong(classNames, knownClasses) });
  return {
    claim: { ...details, groups, login: { origin, login, loginKey: key } },
    at: Date.now(),
    uais,
    classNames,
    isPupil: role === 'pupil',
    mayBeNameless: !!terms?.admitNameless,
  };
}

/** Alters the school's draft on the ENT's word. `divisionsBySchool` is used only if the school admits automatically. */
function applySignIn(
  school: SchoolReader,
  atSchool: SchoolSignIn,
  divisionsBySchool: Map<string, KnownDivisions>,
): SignInChange {
  const { signIn, uai } = atSchool;
  const admitsAutomatically = school.draft.mode.autoAdmitOrigin === originOf(atSchool) && signIn.uais.includes(uai);
  const effect = changeSchoolOnSignIn(
    school.draft,
    signIn,
    admitsAutomatically ? divisionsBySchool.get(uai) : undefined,
  );
  return { school, newEntry: entryOfEffect(effect) };
}

/** The door by which a sign-in changes a school. For a known pupil under an unchanged name, it changes nothing. */
@Injectable()
export class PupilSignInService {
  /** A whole class may come for the first time at once, so their admissions share a transaction. */
  private readonly admitUnknownLogin = batchedWrite((signIns: SchoolSignIn[]) => this.admitUnknownLogins(signIns));

  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly store: SchoolStore,
    private readonly lookup: PupilLookupService,
    private readonly waiting: WaitingListService,
  ) {}

  /** Returns the person's account, or a question to put to them first, or the schools where they would wait. */
  async signIn(person: Person): Promise<{ id: string } | 'which-school' | { waitsAt: string[] }> {
    let enrolments = await this.lookup.enrolmentsForLogin(person.key);
    const signIn = signInOf(person, enrolments);
    for (const atSchool of await this.schoolSignInsOf(enrolments, signIn)) {
      enrolments = await this.changeSchool(atSchool, enrolments);
    }

    const { opens, question, waitsAt } = outcomeOf(enrolments, signIn);
    if (question) return 'which-school';
    const [pupil] = opens;
    if (!pupil) return { waitsAt };
    this.lookup.noteSignIn(opens, person.uais);
    await this.lookup.noteReference(enrolments.withKey(person.key), signIn.claim);
    if (waitsAt.length) await this.waiting.record(person, waitsAt);
    return { id: pupil.id };
  }

  /** Whether signing in again would now lead further than the waiting page. It changes nothing. */
  async wouldGetFurther(person: Person): Promise<boolean> {
    const enrolments = await this.lookup.enrolmentsForLogin(person.key);
    const signIn = signInOf(person, enrolments);
    const outcomes = [outcomeOf(enrolments, signIn)];
    for (const atSchool of await this.schoolSignInsOf(enrolments, signIn)) {
      const school = await this.store.readForPreview(atSchool.uai);
      await this.planChange(school, atSchool);
      outcomes.push(outcomeOf(school.draft, signIn));
    }
    return outcomes.some(({ opens, question }) => opens.length > 0 || !!question);
  }

  /** Whether the person is kept out because they have left. */
  async wasRemoved(person: Person): Promise<boolean> {
    const outcome = await this.outcomeWithoutChange(person);
    return outcome.wasRemoved;
  }

  /** The unconfirmed enrolment about which the person must be asked "is this your school?", if there is one. */
  async listingToAskAbout(person: Person): Promise<Enrolment | undefined> {
    const outcome = await this.outcomeWithoutChange(person);
    return outcome.question;
  }

  /** Records the pupil's answer to that question. A second answer changes nothing. */
  answerQuestion(uai: string, person: Person, isTheirSchool: boolean): Promise<void> {
    return this.changeUnbatched(uai, async (school) => {
      await school.readLogins([person.key]);
      await school.readSetAside();
      const answered = answerWhichSchool(school.draft, signInOf(person, school.draft), isTheirSchool);
      if (!answered) return undefined;
      const { id, account } = answered;
      const newEntry: NewEntry = account
        ? { action: 'pupil.confirmed', actor: id, details: { by: 'pupil', account } }
        : { action: 'pupil.declined', actor: id, details: { by: 'pupil' } };
      return { school, newEntry };
    });
  }

  /** The UAIs of the schools that list this login key now. */
  async schoolsWithLogin(key: string): Promise<string[]> {
    const pupils = await this.lookup.knownByLogin(key);
    return pupils.filter(isPresent).map(({ uai }) => uai);
  }

  /** Keeps a sign-in that was refused for its role, so that the school can find out why. */
  async noteRefusal(person: Person, role: string): Promise<void> {
    const uaisWithLogin = await this.schoolsWithLogin(person.key);
    const uais = new Set([...person.uais, ...uaisWithLogin]);
    await this.waiting.record(person, [...uais], role);
  }

  private async outcomeWithoutChange(person: Person) {
    const enrolments = await this.lookup.enrolmentsForLogin(person.key);
    return outcomeOf(enrolments, signInOf(person, enrolments));
  }

  /** One for each school that the sign-in may change. */
  private async schoolSignInsOf(enrolments: EnrolmentSet, signIn: SignIn): Promise<SchoolSignIn[]> {
    const schoolSignIns: SchoolSignIn[] = [];
    for (const { uai, ifAdmitting } of schoolsToChange(enrolments, signIn)) {
      const atSchool = { signIn, uai };
      if (ifAdmitting) {
        const admittingOrigin = await this.schools.autoAdmitOriginOf(uai);
        if (admittingOrigin !== originOf(atSchool)) continue;
      }
      schoolSignIns.push(atSchool);
    }
    return schoolSignIns;
  }

  /** Returns the login's enrolments as they are after the change. */
  private async changeSchool(atSchool: SchoolSignIn, enrolments: EnrolmentSet): Promise<EnrolmentSet> {
    const key = keyOf(atSchool);
    const isUnknownLogin = !enrolments.withKey(key).length;
    if (isUnknownLogin) {
      const draft = await this.admitUnknownLogin(atSchool);
      if (draft) return draft;
    }
    await this.changeUnbatched(atSchool.uai, (school) => this.planChange(school, atSchool));
    return this.lookup.enrolmentsForLogin(key);
  }

  /** Returns each sign-in's draft. A login that someone has been given meanwhile is left alone, and gets no draft. */
  private admitUnknownLogins(signIns: SchoolSignIn[]): Promise<(Draft | undefined)[]> {
    return this.store.changeForSignIns(uaisOf(signIns), async (tx, readerOf) => {
      const holders = await enrolmentsWithKeys(tx, signIns.map(keyOf));
      const takenKeys = new Set(holders.map(({ loginKey }) => loginKey));
      const divisionsBySchool = await this.readDivisionNames(tx, signIns);
      const candidatesFor = await this.readCandidates(tx, signIns);

      const changes = new Map<SchoolSignIn, SignInChange>();
      for (const atSchool of signIns) {
        const key = keyOf(atSchool);
        if (takenKeys.has(key)) continue;
        takenKeys.add(key);
        const school = readerOf(atSchool.uai);
        school.assumeLoginIsFree(key);
        await school.addToDraft(candidatesFor(atSchool));
        changes.set(atSchool, applySignIn(school, atSchool, divisionsBySchool));
      }
      const drafts = signIns.map((atSchool) => changes.get(atSchool)?.school.draft);
      return { changes: [...changes.values()], result: drafts };
    });
  }

  /** Runs one sign-in's change in a transaction of its own. `plan` returns nothing if there is nothing to write. */
  private changeUnbatched(
    uai: string,
    plan: (school: SchoolReader) => Promise<SignInChange | undefined>,
  ): Promise<void> {
    return this.db.write(() =>
      this.store.changeForSignIns([uai], async (_tx, readerOf) => {
        const change = await plan(readerOf(uai));
        return { changes: change ? [change] : [], result: undefined };
      }),
    );
  }

  /** Reads as little of the school as the sign-in needs, and alters the draft. */
  private async planChange(school: SchoolReader, atSchool: SchoolSignIn): Promise<SignInChange> {
    const { draft, manager } = school;
    await school.readLogins([keyOf(atSchool)]);
    const holder = draft.holderOf(keyOf(atSchool));
    if (holder) {
      // A pupil who is not let in yet may be about to get back results that were set aside for them.
      const isLetIn = outcomeOf(draft, atSchool.signIn).opens.includes(holder);
      if (!isLetIn) await school.readSetAside();
      // A pupil who has never signed in here may become unconfirmed, but not if their account has results.
      if (!holder.firstSignInAt) await school.readWhoHasResults([holder.id]);
    } else {
      const candidatesFor = await this.readCandidates(manager, [atSchool]);
      await school.addToDraft(candidatesFor(atSchool));
    }
    const divisionsBySchool = await this.readDivisionNames(manager, [atSchool]);
    return applySignIn(school, atSchool, divisionsBySchool);
  }

  /**
   * Returns a function that gives, for each of these sign-ins, the school's pupils whom its new login may belong to.
   */
  private async readCandidates(
    manager: EntityManager,
    signIns: SchoolSignIn[],
  ): Promise<(atSchool: SchoolSignIn) => Enrolment[]> {
    const byOriginAndSchool = new Map<string, Map<string, Enrolment[]>>();
    for (const [origin, ofOrigin] of groupBy(signIns, originOf)) {
      const pupils = await this.roster.candidatesForNewLogin(uaisOf(ofOrigin), origin, manager);
      const bySchool = groupBy(pupils, ({ uai }) => uai);
      byOriginAndSchool.set(origin, bySchool);
    }
    return (atSchool) => byOriginAndSchool.get(originOf(atSchool))?.get(atSchool.uai) ?? [];
  }

  /** The names of each school's classes and hand-made groups, which automatic admission needs to place a pupil. */
  private async readDivisionNames(
    manager: EntityManager,
    signIns: SchoolSignIn[],
  ): Promise<Map<string, KnownDivisions>> {
    const uais = uaisOf(signIns);
    const classes = await this.roster.classesOf(uais, manager);
    const entSentGroups = signIns.some(({ signIn }) => signIn.claim.groups);
    const groups = entSentGroups ? await this.roster.handMadeGroupsOf(uais, manager) : [];
    const namesAt = (uai: string) => ({
      classNames: classes.filter((row) => row.uai === uai).map(({ className }) => className),
      handMadeGroups: groups.filter((row) => row.uai === uai).map(({ name }) => name),
    });
    return new Map(uais.map((uai) => [uai, namesAt(uai)]));
  }
}
