import {
  admit,
  settleVerdicts,
  changeSchoolOnSignIn,
  isConfirmed,
  isPresent,
  mayTakeLogin,
  lateTransfers,
  leaveAll,
  match,
  needsAnswer,
  newLoginIn,
  outcomeOf,
  purge,
  referenceAfter,
  takeBackEntry,
  schoolsToChange,
  applyDecisions,
  WAITING_LIST,
  type Claim,
  type Door,
  type Draft,
  type Enrolment,
  type SignIn,
  type Verdict,
} from '../../../src/pupils/model';
import { idsOf } from '../../../src/basics';
import { classOf, schoolOf, type Child, type Children } from './children';
import type { Entry, MemoryStore } from './memory-store';
import type { Referee } from './referee';

/** What a teacher says of a child about whom they are asked: the id of a pupil, or `new`. */
export type Teacher = (child: Child, verdict: Verdict) => string;

function claimOf(child: Child, { lastName, firstName }: Pick<Child, 'lastName' | 'firstName'> = child) {
  const { origin, login } = child;
  return { lastName, firstName, className: classOf(child), login: { origin, login, loginKey: `${origin}:${login}` } };
}

/** What the services in `doors/` ask of the model, in the same order, with the referee looking on. */
export class Doors {
  /** How often each rule was applied to a file or to someone who waits. */
  readonly rules = new Map<string, number>();

  constructor(
    private readonly store: MemoryStore,
    private readonly children: Children,
    private readonly referee: Referee,
  ) {}

  importFile(listed: Child[], teacher: Teacher, says: Partial<Door> = {}): Entry {
    const lines = new Map<Claim, Child>(listed.map((child) => [claimOf(child, this.children.asListed(child)), child]));
    return this.store.change(schoolOf(listed[0]), (school) => {
      const verdicts = this.match([...lines.keys()], school, { pupils: 'ent', speaker: 'school', ...says });
      const asked = new Map(verdicts.filter(needsAnswer).map((verdict) => [verdict.claim, verdict]));
      const to = (claim: Claim) => (asked.has(claim) ? teacher(lines.get(claim), asked.get(claim)) : undefined);
      const decisions = settleVerdicts(verdicts, { answerTo: to }).map((decision) => {
        const key = newLoginIn(decision)?.loginKey;
        const isOutOfReach =
          key && !mayTakeLogin(school, key) && school.ownerOf(key) !== (decision.choice as Enrolment).id;
        return isOutOfReach || !decision.choice ? { ...decision, choice: 'new' as const } : decision;
      });
      for (const { claim, choice } of decisions) {
        const child = lines.get(claim);
        if (typeof choice === 'object' && isConfirmed(choice))
          this.referee.checkGiven(child, choice.id, this.referee.enrolledUnderLoginOf(child));
      }
      const isAbsent = (pupil: Enrolment) => isPresent(pupil) && !decisions.some(({ choice }) => choice === pupil);
      if (says.isWholeSchool) leaveAll(school, school.pupils.filter(isAbsent));
      for (const [{ claim }, { id }] of applyDecisions(school, decisions, { listed: true }))
        if (school.openedAccounts.has(id)) this.referee.noteOpened(id, lines.get(claim));
    });
  }

  /** The account that opens, or nothing if the child must wait. */
  signIn(child: Child): string | undefined {
    const { store, referee } = this;
    const claim = claimOf(child);
    const key = claim.login.loginKey;
    const enrolledBefore = referee.enrolledUnderLoginOf(child);
    const uais = [schoolOf(child)];
    const signIn: SignIn = {
      claim,
      at: store.now,
      uais,
      classNames: [claim.className],
      isPupil: true,
      mayBeNameless: false,
    };
    for (const { uai, ifAdmitting } of schoolsToChange(store.around(key), signIn)) {
      const admits = store.modes.get(uai)?.autoAdmitOrigin === child.origin && uais.includes(uai);
      if (ifAdmitting && !admits) continue;
      this.changeFor(child, uai, (school) =>
        changeSchoolOnSignIn(school, signIn, admits ? { classNames: [], handMadeGroups: [] } : undefined),
      );
    }

    const known = store.around(key);
    const { opens } = outcomeOf(known, signIn);
    if (!opens.length) return undefined;
    const [{ id }] = opens;
    referee.checkGiven(child, id, enrolledBefore);
    const at = (store.now += 2000);
    for (const pupil of known.withKey(key).filter(isConfirmed)) {
      const seen = pupil.uai === uais[0] && { firstSignInAt: pupil.firstSignInAt ?? at, lastSignInAt: at, seenAt: at };
      store.enrolments.set(pupil.enrolmentId, { ...pupil, ...seen, reference: referenceAfter(pupil, claim) });
    }
    store.visits.push({
      ...claim,
      ...claim.login,
      id: `visit ${store.nextId()}`,
      at,
      uai: uais[0],
      opened: id,
      account: id,
    });
    return id;
  }

  /** What Labomep does. Returns the result's id. */
  earn(child: Child, account: string): number {
    const id = this.store.nextId();
    this.store.results.push({ id, account, at: (this.store.now += 2000) });
    this.referee.noteResult(id, account, child);
    return id;
  }

  /** From the waiting list. With `insists`, the teacher answers although they are not asked. */
  admit(child: Child, teacher: Teacher, insists = false): Entry {
    const enrolledBefore = this.referee.enrolledUnderLoginOf(child);
    return this.changeFor(child, schoolOf(child), (school) => {
      const [verdict] = this.match([claimOf(child)], school, WAITING_LIST);
      const said = insists || needsAnswer(verdict) ? teacher(child, verdict) : undefined;
      const sentByEnt = { namesSchool: true, namesChild: true };
      const { id } = admit(school, { verdict, details: verdict.claim, answer: said, sentByEnt }) as { id: string };
      if (isConfirmed(school.pupil(id))) this.referee.checkGiven(child, id, enrolledBefore);
    });
  }

  /** Throws unless all of it is taken back. */
  undo(entry: Entry): Entry {
    const { journal, accounts } = this.store;
    const later = journal.slice(journal.indexOf(entry) + 1).filter(({ uai }) => uai === entry.uai);
    const divisionsSince = later.flatMap(({ changes }) => changes.divisions);
    return this.store.change(entry.uai, (school) => {
      const left = takeBackEntry(school, { ...entry, divisionsSince, accounts });
      if (left.pupils.length || left.divisions.length || left.mode || left.sharedAccounts.length)
        throw new Error(`an undoing leaves something alone: ${JSON.stringify(left)}`);
    });
  }

  /** For what a child earned on this account after being parted from it. */
  settleLateResults(uai: string, account: string): void {
    const { results, visits } = this.store;
    const transfers = lateTransfers(
      results.filter((result) => result.account === account),
      visits.filter(({ opened }) => opened === account),
    );
    this.store.change(uai, (school) => school.transfers.push(...transfers));
  }

  purge(uai: string): void {
    this.store.change(uai, (school) => {
      purge(
        school,
        school.pupils.filter(({ purgeAt }) => purgeAt && purgeAt < school.now),
      );
    });
  }

  private changeFor(child: Child, uai: string, plan: (school: Draft) => void): Entry {
    return this.store.change(uai, (school) => {
      plan(school);
      for (const id of idsOf(school.pupils)) if (school.openedAccounts.has(id)) this.referee.noteOpened(id, child);
    });
  }

  private match(claims: Claim[], school: Draft, door: Door): Verdict[] {
    const verdicts = match(claims, school, door);
    for (const { rule } of verdicts) this.rules.set(rule, (this.rules.get(rule) ?? 0) + 1);
    return verdicts;
  }
}
