import type { EntityManager } from 'typeorm';
import { idsOf } from '../../basics';
import { findInChunks, forUpdate, LostRace, placeholders } from '../../platform';
import { accountsConcerned } from '../enrolment-lists';
import { changesAccess, guard, sidesOf, takenOffAccounts, type Changes, type Draft, type Enrolment } from '../model';
import { requirePresentPupil } from '../require-pupil';
import { readDivisions } from './division-queries';
import { enrolmentsAtSchool, enrolmentsOfAccounts, enrolmentsWhere, enrolmentsWithKeys } from './pupil-queries';
import { countResultsByAccount, resultsOfAccounts, visitsOfAccounts } from './result-queries';

/** A draft whose changes have passed the guard, and may be written. */
export interface CheckedDraft {
  draft: Draft;
  changes: Changes;
}

/**
 * Fills a draft from the database, with as much as a door asks for.
 *
 * When it reads for a change, it also locks each account that it reads across schools, and makes the transaction start
 * over if two of its reads disagree. When it reads for a preview, it does neither.
 */
export class SchoolReader {
  private readonly keysRead = new Set<string>();
  /** For each account that was looked for, whether it exists. */
  private readonly accountExists = new Map<string, boolean>();
  private hasAllPupils = false;

  constructor(
    readonly manager: EntityManager,
    readonly draft: Draft,
    private readonly purpose: 'change' | 'preview',
  ) {}

  /** The school's enrolments, in every state. */
  async readPupils(): Promise<Enrolment[]> {
    await this.readPupilsWhere('1 = 1');
    this.hasAllPupils = true;
    return this.draft.pupils;
  }

  async readPupilsAndDivisions(): Promise<void> {
    await this.readPupils();
    this.draft.loadDivisions(await readDivisions(this.manager, this.draft.uai));
  }

  /** Those of the school's enrolments (`s`) that meet a condition. */
  async readPupilsWhere(condition: string, values: unknown[] = []): Promise<Enrolment[]> {
    const pupils = await enrolmentsWhere(this.manager, `s.uai = ? AND ${condition}`, [this.draft.uai, ...values]);
    await this.addToDraft(pupils);
    return pupils;
  }

  /** The school's enrolments of these accounts, in any state. The id of another school's pupil finds nothing. */
  async readPupilsById(ids: string[]): Promise<Enrolment[]> {
    const pupils = await enrolmentsAtSchool(this.manager, this.draft.uai, ids);
    await this.addToDraft(pupils);
    return pupils;
  }

  /** Refuses any id but that of a pupil in the school's lists. */
  async readPresentPupil(id: string): Promise<Enrolment> {
    const [pupil] = await this.readPupilsById([id]);
    return requirePresentPupil(pupil);
  }

  /** The leavers who have no login. The accounts that are set aside are among them. */
  async readSetAside(): Promise<void> {
    await this.readPupilsWhere("s.cle IS NULL AND s.etat = 'left'");
  }

  /** Every enrolment, in any school, that has one of these login keys, and every enrolment of their accounts. */
  async readLogins(keys: (string | null | undefined)[]): Promise<void> {
    const unreadKeys = [...new Set(keys)].filter((key): key is string => !!key && !this.keysRead.has(key));
    const enrolments = await enrolmentsWithKeys(this.manager, unreadKeys);
    await this.readAccounts(accountsConcerned(enrolments));
    // `readAccounts` has read the same enrolments again, under a lock. Any that it did not find was deleted in between.
    if (this.purpose === 'change' && enrolments.some(({ enrolmentId }) => !this.draft.stored(enrolmentId))) {
      throw new LostRace('an enrolment has gone');
    }
    await this.addToDraft(enrolments);
    for (const key of unreadKeys) {
      this.keysRead.add(key);
    }
  }

  /** Spares `readLogins` a query, when the same transaction has already found that nobody has this login key. */
  assumeLoginIsFree(key: string): void {
    this.keysRead.add(key);
  }

  /**
   * Every enrolment of these accounts, in any school, and those of the accounts that they were merged into. Returns
   * those of the ids that exist.
   */
  async readAccounts(ids: string[]): Promise<Set<string>> {
    const unreadIds = [...new Set(ids)].filter(
      (id) => !this.accountExists.has(id) && !this.draft.openedAccounts.has(id),
    );
    // Every change locks accounts in the same order, which avoids deadlocks.
    unreadIds.sort();
    const lock = this.purpose === 'change' ? forUpdate(this.manager) : '';
    const accounts = await findInChunks(unreadIds, (chunk) =>
      this.manager.query<{ id: string }[]>(`SELECT id FROM eleve WHERE id IN (${placeholders(chunk)}) ${lock}`, chunk),
    );
    for (const id of unreadIds) {
      this.accountExists.set(id, false);
    }
    for (const { id } of accounts) {
      this.accountExists.set(id, true);
    }

    const enrolments = await enrolmentsOfAccounts(this.manager, idsOf(accounts));
    await this.addToDraft(enrolments);
    const mergedIntoIds = enrolments.map(({ mergedInto }) => mergedInto).filter((id) => id !== null);
    if (mergedIntoIds.length) await this.readAccounts(mergedIntoIds);
    return new Set(ids.filter((id) => this.accountExists.get(id)));
  }

  /** It also reads those of the accounts that were merged into these, as far as the draft knows them. */
  async readResultsAndVisits(ids: string[]): Promise<void> {
    const withMerged = ids.flatMap((id) => [id, ...idsOf(this.draft.mergedInto(id))]);
    const unreadIds = [...new Set(withMerged)].filter((id) => !this.draft.hasWorkOf(id));
    if (!unreadIds.length) return;
    const results = await resultsOfAccounts(this.manager, unreadIds);
    const visits = await visitsOfAccounts(this.manager, unreadIds);
    this.draft.loadWork(unreadIds, results, visits);
  }

  /** Tells the draft which of these accounts have results, without reading the results. */
  async readWhoHasResults(ids: string[]): Promise<void> {
    const countByAccount = await countResultsByAccount(this.manager, ids);
    for (const id of countByAccount.keys()) {
      this.draft.accountsWithResults.add(id);
    }
  }

  /** Adds stored enrolments to the draft. A door calls it for those that it has read by other means. */
  async addToDraft(enrolments: Enrolment[]): Promise<void> {
    // The door may have decided something on the strength of the earlier read, so it must start over.
    if (this.purpose === 'change' && enrolments.some((pupil) => this.contradictsEarlierRead(pupil))) {
      throw new LostRace('an enrolment has changed');
    }
    this.draft.load(enrolments);
    // Any decision may give a child the results that were set aside for them, so the draft must know those results.
    await this.readResultsAndVisits(idsOf(this.draft.setAside));
  }

  /** Has the guard check the draft's changes, after reading whatever the invariants need and the door did not read. */
  async checkDraft(): Promise<CheckedDraft> {
    const { draft } = this;
    const accessChanges = draft.enrolmentChanges.filter(changesAccess);
    const enrolments = sidesOf(accessChanges);
    const inTransfers = draft.transfers.flatMap(({ from, to }) => [from, to]);
    await this.readAccounts([...accountsConcerned(enrolments), ...inTransfers]);
    await this.readLogins(enrolments.map(({ loginKey }) => loginKey));
    const losingEnrolment = idsOf(takenOffAccounts(accessChanges)).filter((id) => !draft.closedAccounts.has(id));
    await this.readResultsAndVisits([...losingEnrolment, ...inTransfers]);
    return { draft, changes: guard(draft) };
  }

  private contradictsEarlierRead({ enrolmentId, version, uai }: Enrolment): boolean {
    const earlier = this.draft.stored(enrolmentId);
    if (earlier) return earlier.version !== version;
    return this.hasAllPupils && uai === this.draft.uai;
  }
}
