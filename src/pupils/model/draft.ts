import { v7 as uuid } from 'uuid';
import { DAY, groupBy } from '../../basics';
import {
  sameValue,
  type Changes,
  type Division,
  type DivisionChange,
  type Mode,
  type Result,
  type Transfer,
  type Visit,
} from './change';
import { isSetAside, type Account, type Enrolment } from './enrolment';
import { EnrolmentSet } from './enrolment-set';

export interface DraftSetting {
  uai: string;
  mode: Mode;
  now: number;
  /** How long a leaver can be restored. */
  retentionDays: number;
}

/**
 * One school as it is stored, or as much of it as an action needs, and what that action is about to change. It also
 * holds the other schools' enrolments of the same logins and accounts. Nothing is written until the store takes it.
 */
export class Draft extends EnrolmentSet {
  readonly uai: string;
  readonly now: number;
  /** The dates of a pupil who leaves now. */
  readonly departure: { leftAt: number; purgeAt: number };
  mode: Mode;
  /** A purge and an erasure may close accounts, and cannot be undone. An erasure also reaches other schools. */
  purpose: 'action' | 'purge' | 'erasure' = 'action';

  /** The accounts to create. */
  readonly opened = new Set<string>();
  /** The accounts to delete, with their results. */
  readonly closed = new Set<string>();
  /** The accounts whose sessions end, although their login still opens them. */
  readonly signedOut = new Set<string>();
  /** Sealed, by account. */
  readonly newPasswords = new Map<string, string>();
  /** The pupils whom a list names, and does not change. */
  readonly relisted: Enrolment[] = [];
  readonly transfers: Transfer[] = [];
  /** The accounts that are known to have results, whether or not those were loaded. */
  readonly withResults = new Set<string>();

  private readonly storedMode: Mode;
  private divisionSlots: DivisionChange[] = [];
  private readonly results = new Map<string, Result[]>();
  private readonly visits = new Map<string, Visit[]>();

  constructor({ uai, mode, now, retentionDays }: DraftSetting) {
    super();
    this.uai = uai;
    this.now = now;
    this.departure = { leftAt: now, purgeAt: now + retentionDays * DAY };
    this.storedMode = mode;
    this.mode = mode;
  }

  /** The school's own enrolments, in every state. */
  get pupils(): Enrolment[] {
    return this.where(({ uai }) => uai === this.uai);
  }

  /** Those of the school's enrolments that are set aside. */
  get setAside(): Enrolment[] {
    return this.withoutKey().filter((pupil) => pupil.uai === this.uai && isSetAside(pupil));
  }

  /** The school's enrolment of an account. */
  pupil(id: string): Enrolment | undefined {
    return this.ofAccount(id).find(({ uai }) => uai === this.uai);
  }

  /** The pupil whom the school knows by a login. */
  holderOf(key: string): Enrolment | undefined {
    return this.knownByLogin(key).find(({ uai }) => uai === this.uai);
  }

  openAccount({ id = uuid(), kind = 'ent', sealedPassword = null }: Partial<Account> = {}): Account {
    this.opened.add(id);
    return { id, kind, sealedPassword };
  }

  loadDivisions(stored: Division[]): void {
    this.divisionSlots = stored.map((division) => ({ before: division, after: division }));
  }

  get divisions(): Division[] {
    return this.divisionSlots.flatMap(({ after }) => after ?? []);
  }

  division(kind: Division['kind'], name: string): Division | undefined {
    return this.divisions.find((division) => division.kind === kind && division.name === name);
  }

  /** Adds a class or a group, replaces it, or removes it. */
  changeDivision(current: Division | null, next: Division | null, mergedInto?: string): void {
    const slot = current && this.divisionSlots.find(({ after }) => after === current);
    if (slot) Object.assign(slot, { after: next, mergedInto });
    else this.divisionSlots.push({ before: null, after: next });
  }

  /** Everything that is stored of these accounts' results and visits. */
  loadWork(accounts: string[], results: Result[], visits: Visit[]): void {
    const resultsByAccount = groupBy(results, ({ account }) => account);
    const visitsByAccount = groupBy(visits, ({ account }) => account);
    for (const id of accounts) {
      this.results.set(id, resultsByAccount.get(id) ?? []);
      this.visits.set(id, visitsByAccount.get(id) ?? []);
      if (resultsByAccount.has(id)) this.withResults.add(id);
    }
  }

  hasWorkOf(id: string): boolean {
    return this.results.has(id) || this.opened.has(id);
  }

  /** As stored, before any transfer. */
  storedWorkOf(id: string): { results: Result[]; visits: Visit[] } {
    if (!this.hasWorkOf(id)) throw new Error('the results and visits of an account were not read');
    return { results: this.results.get(id) ?? [], visits: this.visits.get(id) ?? [] };
  }

  /** The account's stored results and visits that no transfer takes away. */
  workOf(id: string): { results: Result[]; visits: Visit[] } {
    const { results, visits } = this.storedWorkOf(id);
    const leaving = this.transfers.filter(({ from }) => from === id);
    const gone = new Set<number | string>(leaving.flatMap(({ resultIds, visitIds }) => [...resultIds, ...visitIds]));
    return {
      results: results.filter((result) => !gone.has(result.id)),
      visits: visits.filter((visit) => !gone.has(visit.id)),
    };
  }

  get changes(): Changes {
    const { storedMode: before, mode: after } = this;
    return {
      enrolments: this.enrolmentChanges,
      divisions: this.divisionSlots.filter((slot) => !sameValue(slot.before, slot.after)),
      ...(!sameValue(before, after) && { mode: { before, after } }),
      transfers: this.transfers,
    };
  }

  override forgetChanges(): void {
    super.forgetChanges();
    this.loadDivisions(this.divisionSlots.flatMap(({ before }) => before ?? []));
    this.mode = this.storedMode;
    this.transfers.length = 0;
    this.opened.clear();
    this.signedOut.clear();
  }
}
