import type { EntityManager } from 'typeorm';
import { idsOf } from '../../basics';
import { findInChunks, forUpdate, LostRace, placeholders } from '../../platform';
import { accountOf, changesAccess, guard, sidesOf, takenOff, type Draft, type Enrolment } from '../model';
import type { Guarded } from './change-writer';
import { readDivisions } from './division-queries';
import { countResults, enrolmentsOfAccounts, enrolmentsWithKeys, pupilsWhere } from './pupil-queries';
import { resultsOf, visitsOf } from './work-queries';

/** Fills a draft from the database. For a change, it locks each account that it reads across schools. */
export class SchoolReader {
  private readonly knownKeys = new Set<string>();
  /** False for an account that was looked for, and does not exist. */
  private readonly knownAccounts = new Map<string, boolean>();
  private hasAllPupils = false;

  constructor(
    readonly manager: EntityManager,
    readonly draft: Draft,
    private readonly locks: boolean,
  ) {}

  /** The school's enrolments, in every state. */
  async readPupils(): Promise<Enrolment[]> {
    await this.readPupilsWhere('1 = 1');
    this.hasAllPupils = true;
    return this.draft.pupils;
  }

  /** Those of the school's enrolments (`s`) that meet a condition. */
  async readPupilsWhere(condition: string, values: unknown[] = []): Promise<Enrolment[]> {
    const pupils = await pupilsWhere(this.manager, `s.uai = ? AND ${condition}`, [this.draft.uai, ...values]);
    await this.take(pupils);
    return pupils;
  }

  /** The school's enrolments of these accounts. Any other school's pupil is left out. */
  async readPupilsById(ids: string[]): Promise<Enrolment[]> {
    const pupils = (await enrolmentsOfAccounts(this.manager, ids)).filter(({ uai }) => uai === this.draft.uai);
    await this.take(pupils);
    return pupils;
  }

  async readSetAside(): Promise<void> {
    await this.readPupilsWhere("s.cle IS NULL AND s.etat = 'left'");
  }

  /** The whole school, with its classes and groups. */
  async readAll(): Promise<void> {
    await this.readPupils();
    this.draft.loadDivisions(await readDivisions(this.manager, this.draft.uai));
  }

  /** Every enrolment, in any school, that has one of these logins, and every enrolment of their accounts. */
  async readLogins(keys: (string | null)[]): Promise<void> {
    const wanted = [...new Set(keys)].filter((key): key is string => !!key && !this.knownKeys.has(key));
    const holders = await enrolmentsWithKeys(this.manager, wanted);
    await this.readAccounts(holders.flatMap((holder) => [holder.id, accountOf(holder)]));
    // Reading the accounts has read these again, under their lock.
    if (this.locks && holders.some(({ enrolmentId }) => !this.draft.stored(enrolmentId)))
      throw new LostRace('an enrolment has gone');
    await this.take(holders);
    for (const key of wanted) this.knownKeys.add(key);
  }

  /** Every enrolment of these accounts, in any school. Returns the accounts that exist. */
  async readAccounts(ids: string[]): Promise<Set<string>> {
    const wanted = [...new Set(ids)].filter((id) => !this.knownAccounts.has(id) && !this.draft.opened.has(id)).sort();
    const lock = this.locks ? forUpdate(this.manager) : '';
    const rows = await findInChunks(wanted, (chunk) =>
      this.manager.query<{ id: string }[]>(`SELECT id FROM eleve WHERE id IN (${placeholders(chunk)}) ${lock}`, chunk),
    );
    for (const id of wanted) this.knownAccounts.set(id, false);
    for (const { id } of rows) this.knownAccounts.set(id, true);
    const enrolments = await enrolmentsOfAccounts(this.manager, idsOf(rows));
    await this.take(enrolments);
    const kept = enrolments.flatMap(({ mergedInto }) => mergedInto ?? []);
    if (kept.length) await this.readAccounts(kept);
    return new Set(ids.filter((id) => this.knownAccounts.get(id)));
  }

  /** These accounts' results and visits, and those of the accounts that the draft knows were merged into them. */
  async readWork(ids: string[]): Promise<void> {
    const withMerged = ids.flatMap((id) => [id, ...idsOf(this.draft.mergedInto(id))]);
    const wanted = [...new Set(withMerged)].filter((id) => !this.draft.hasWorkOf(id));
    if (wanted.length)
      this.draft.loadWork(wanted, await resultsOf(this.manager, wanted), await visitsOf(this.manager, wanted));
  }

  /** Only whether these accounts have any result. */
  async readWhoHasResults(ids: string[]): Promise<void> {
    for (const id of (await countResults(this.manager, ids)).keys()) this.draft.withResults.add(id);
  }

  /** The draft's changes, if they pass the guard. It first reads what the invariants need and the plan has not read. */
  async check(): Promise<Guarded> {
    const { draft } = this;
    const changes = draft.enrolmentChanges.filter(changesAccess);
    const sides = sidesOf(changes);
    const transferred = draft.transfers.flatMap(({ from, to }) => [from, to]);
    await this.readAccounts([...sides.flatMap((pupil) => [pupil.id, accountOf(pupil)]), ...transferred]);
    await this.readLogins(sides.map(({ loginKey }) => loginKey));
    await this.readWork([...idsOf(takenOff(changes)).filter((id) => !draft.closed.has(id)), ...transferred]);
    return { draft, changes: guard(draft) };
  }

  /** For logins that another reader of the same transaction has found to be nobody's. */
  assumeFree(key: string): void {
    this.knownKeys.add(key);
  }

  /** A change starts over if two reads disagree, since its plan may rest on the first. */
  async take(pupils: Enrolment[]): Promise<void> {
    const isNews = ({ enrolmentId, version, uai }: Enrolment) => {
      const known = this.draft.stored(enrolmentId);
      return known ? known.version !== version : this.hasAllPupils && uai === this.draft.uai;
    };
    if (this.locks && pupils.some(isNews)) throw new LostRace('an enrolment has changed');
    this.draft.load(pupils);
    // Any decision may hand what was set aside back to its child.
    await this.readWork(idsOf(this.draft.setAside));
  }
}
