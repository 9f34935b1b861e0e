import {
  accountOf,
  Draft,
  EnrolmentSet,
  guard,
  markListed,
  subjectOf,
  type Changes,
  type Division,
  type Enrolment,
  type Mode,
  type Result,
  type Visit,
} from '../../../src/pupils/model';

export const RETENTION_DAYS = 90;

export interface Entry {
  uai: string;
  at: number;
  changes: Changes;
}

/** What `SchoolStore` does with a database, done with arrays. Every draft knows all that is stored. */
export class MemoryStore {
  now = Date.UTC(2026, 7, 25);
  isGuarded = true;
  /** Called with the school that wrote. */
  afterWrite: (uai: string) => void = () => undefined;

  readonly enrolments = new Map<string, Enrolment>();
  readonly accounts = new Set<string>();
  readonly modes = new Map<string, Mode>();
  readonly divisions = new Map<string, Division[]>();
  readonly journal: Entry[] = [];
  results: Result[] = [];
  visits: Visit[] = [];
  private lastId = 0;

  nextId(): number {
    return ++this.lastId;
  }

  /** The enrolments that have this login, and the others of their accounts. */
  around(key: string): EnrolmentSet {
    const all = [...this.enrolments.values()];
    const ids = all.filter(({ loginKey }) => loginKey === key).flatMap((pupil) => [pupil.id, accountOf(pupil)]);
    return new EnrolmentSet().load(all.filter(({ id }) => ids.includes(id)));
  }

  read(uai: string): Draft {
    const mode = this.modes.get(uai) ?? { entSince: 1, autoAdmitOrigin: null };
    const draft = new Draft({ uai, mode, now: this.now, retentionDays: RETENTION_DAYS });
    draft.load([...this.enrolments.values()]);
    draft.loadDivisions(this.divisions.get(uai) ?? []);
    draft.loadWork([...this.accounts], this.results, this.visits);
    return draft;
  }

  change(uai: string, plan: (school: Draft) => void): Entry {
    this.now += 2000;
    const draft = this.read(uai);
    plan(draft);
    const entry = { uai, at: this.now, changes: this.isGuarded ? guard(draft) : draft.changes };
    this.writeDivisions(draft, entry.changes);
    this.writePupils(draft, entry.changes);
    this.modes.set(uai, draft.mode);
    this.journal.push(entry);
    this.afterWrite(uai);
    this.now += 2000;
    return entry;
  }

  /** A class is made when a change first names it. */
  private writeDivisions(draft: Draft, changes: Changes): void {
    const { divisions } = draft;
    for (const { after } of changes.enrolments) {
      if (after?.uai !== draft.uai || !after.className) continue;
      if (divisions.some(({ name }) => name === after.className)) continue;
      const made: Division = {
        kind: 'class',
        id: this.nextId(),
        name: after.className,
        isHandMade: false,
        teachers: [],
      };
      divisions.push(made);
      changes.divisions.push({ before: null, after: made });
    }
    this.divisions.set(draft.uai, divisions);
  }

  private writePupils(draft: Draft, { enrolments, transfers }: Changes): void {
    for (const id of draft.openedAccounts) this.accounts.add(id);
    for (const change of enrolments) {
      if (change.after) this.enrolments.set(change.after.enrolmentId, change.after);
      else this.enrolments.delete(subjectOf(change).enrolmentId);
    }
    for (const pupil of draft.relisted)
      this.enrolments.set(pupil.enrolmentId, markListed(draft.latest(pupil), draft.now));
    for (const { from, to, resultIds, visitIds } of transfers) {
      for (const result of this.results)
        if (result.account === from && resultIds.includes(result.id)) result.account = to;
      for (const visit of this.visits) if (visitIds.includes(visit.id)) visit.account = to;
    }
    for (const id of draft.closedAccounts) this.accounts.delete(id);
    this.results = this.results.filter(({ account }) => !draft.closedAccounts.has(account));
    this.visits = this.visits.filter(({ account }) => !draft.closedAccounts.has(account));
  }
}
