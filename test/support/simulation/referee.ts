import {
  accountOf,
  isConfirmed,
  isEnrolled,
  isMerged,
  isPresent,
  subjectOf,
  type Enrolment,
} from '../../../src/pupils/model';
import { DAY, groupBy } from '../../../src/basics';
import { nameOf, schoolOf, type Child } from './children';
import { RETENTION_DAYS, type MemoryStore } from './memory-store';

/** Who earned a result, where, on which account, and on which it was last seen. */
interface Earned {
  child: Child;
  uai: string;
  at: number;
  earnedOn: string;
  account: string;
}

/** Holds the store against the ground truth, and throws when they differ. It uses none of the model's rules. */
export class Referee {
  /** The accounts that two children share, because nothing told them apart. Nothing more is asked of those. */
  readonly confused = new Set<string>();
  /** While a teacher's mistake stands, the children whom it may bring together. */
  mistaken: Child[] = [];

  private readonly openedFor = new Map<string, Child>();
  private readonly earned = new Map<number, Earned>();
  /** The level at which the store last heard of each child. */
  private readonly knownLevels = new Map<Child, number>();
  private accountsOfSchools = new Set<string>();

  constructor(private readonly store: MemoryStore) {
    store.afterWrite = (uai) => this.checkStore(uai);
  }

  noteOpened(account: string, child: Child): void {
    this.openedFor.set(account, child);
    this.noteHeardOf(child);
  }

  noteHeardOf(child: Child): void {
    this.knownLevels.set(child, child.level);
  }

  noteResult(id: number, account: string, child: Child): void {
    this.earned.set(id, { child, uai: schoolOf(child), at: this.store.now, earnedOn: account, account });
  }

  resultsOn(account: string): number[] {
    return this.store.results.filter((result) => result.account === account).map(({ id }) => id);
  }

  /** The child for whom the account was opened, and those who earned its results. */
  childrenOn(account: string): Child[] {
    const children = [this.openedFor.get(account), ...this.resultsOn(account).map((id) => this.earned.get(id).child)];
    return [...new Set(children)].filter(Boolean);
  }

  /** The accounts that the child's school has enrolled under the child's login. */
  enrolledUnderLoginOf(child: Child): string[] {
    return [...this.store.enrolments.values()]
      .filter((pupil) => isEnrolled(pupil) && pupil.uai === schoolOf(child))
      .filter(({ loginKey }) => loginKey === `${child.origin}:${child.login}`)
      .map(({ id }) => id);
  }

  /** The child is given this account. `enrolledBefore` is what `enrolledUnderLoginOf` said before they came. */
  checkGiven(child: Child, account: string, enrolledBefore: string[]): void {
    for (const other of this.confused.has(account) ? [] : this.childrenOn(account)) {
      if (other === child || (this.mistaken.includes(child) && this.mistaken.includes(other))) continue;
      const mayBeOneFamily = other.lastNames.includes(child.lastName) || enrolledBefore.includes(account);
      const isFarYounger = child.level <= this.knownLevels.get(other) - 2;
      if (other.firstName !== child.firstName || !mayBeOneFamily || isFarYounger)
        throw new Error(`${nameOf(child)} is given the account of ${nameOf(other)}\n${this.storyOf(account)}`);
      this.confused.add(account);
    }
    this.noteHeardOf(child);
  }

  /** What each entry of the journal did to an account or a login, to read when a seed fails. */
  storyOf(subject: string): string {
    const shown = (pupil: Enrolment | null) =>
      pupil &&
      [
        pupil.state,
        pupil.loginKey,
        pupil.firstName,
        pupil.lastName,
        pupil.className,
        JSON.stringify(pupil.reference),
      ].join(' ');
    const lines = this.store.journal.flatMap(({ at, changes }) =>
      changes.enrolments
        .filter(({ before, after }) => [before, after].some((one) => one?.id === subject || one?.login === subject))
        .map(
          (change) =>
            `${new Date(at).toISOString()} ${subjectOf(change).uai}: ${shown(change.before)} -> ${shown(change.after)}`,
        ),
    );
    return lines.join('\n');
  }

  private checkStore(writer: string): void {
    const pupils = [...this.store.enrolments.values()];
    const holders = pupils.filter((pupil) => pupil.loginKey && isConfirmed(pupil));
    for (const [key, sharing] of groupBy(holders, ({ loginKey }) => loginKey))
      if (new Set(sharing.map(accountOf)).size > 1) throw new Error(`the login ${key} opens two accounts`);

    for (const { uai, className } of pupils.filter(isPresent))
      if (className && !this.store.divisions.get(uai).some(({ name }) => name === className))
        throw new Error(`a pupil is in ${className}, a class that Labomep does not have`);

    this.checkResults(writer);
    this.accountsOfSchools = new Set(pupils.filter(isEnrolled).map(({ uai, id }) => `${uai} ${id}`));
  }

  private checkResults(writer: string): void {
    const { enrolments, results, now } = this.store;
    const reached = new Set([...enrolments.values()].filter((pupil) => !isMerged(pupil)).map(({ id }) => id));
    const stored = new Map(results.map(({ id, account }) => [id, account]));
    for (const [id, result] of this.earned) {
      const account = stored.get(id);
      const whose = `a result of ${nameOf(result.child)}`;
      if (!account) {
        if (now - result.at < RETENTION_DAYS * DAY) throw new Error(`${whose} is deleted too soon`);
        this.earned.delete(id);
      } else if (!reached.has(account)) throw new Error(`${whose} is on an account that nobody can reach`);
      else if (account !== result.account) {
        const isFirstMove = result.account === result.earnedOn;
        if (isFirstMove && result.uai !== writer && this.accountsOfSchools.has(`${result.uai} ${result.account}`))
          throw new Error(`${whose} is taken from the school where it was earned`);
        if (this.confused.has(result.account)) this.confused.add(account);
        result.account = account;
      }
    }
  }
}
