import { groupBy } from '../../basics';
import { isUnchanged, type EnrolmentChange } from './change';
import { accountOf, byLoginKey, isConfirmed, type Enrolment } from './enrolment';

function index(slots: Map<string, EnrolmentChange[]>, key: string | null, slot: EnrolmentChange): void {
  if (!key) return;
  const known = slots.get(key);
  if (!known) slots.set(key, [slot]);
  else if (!known.includes(slot)) known.push(slot);
}

function currentIn(slots: Iterable<EnrolmentChange> = [], isWanted: (pupil: Enrolment) => boolean): Enrolment[] {
  const found: Enrolment[] = [];
  for (const { after } of slots) if (after && isWanted(after)) found.push(after);
  return found;
}

/**
 * Some enrolments, of any school, and the changes being prepared for them. It answers as if those were made already,
 * so that one step of a plan sees the last.
 */
export class EnrolmentSet {
  private readonly slots = new Map<string, EnrolmentChange>();
  private readonly byKey = new Map<string, EnrolmentChange[]>();
  private readonly keyless = new Set<EnrolmentChange>();
  private readonly byAccount = new Map<string, EnrolmentChange[]>();

  /** Adds stored enrolments to those that it knows. */
  load(stored: Enrolment[]): this {
    for (const pupil of stored) if (!this.slots.has(pupil.enrolmentId)) this.put({ before: pupil, after: null }, pupil);
    return this;
  }

  /** As it was loaded, whatever has been changed since. */
  stored(enrolmentId: string): Enrolment | null {
    return this.slots.get(enrolmentId)?.before ?? null;
  }

  find(enrolmentId: string): Enrolment | null {
    return this.slots.get(enrolmentId)?.after ?? null;
  }

  /** This enrolment, with the changes made so far. */
  latest(pupil: Enrolment): Enrolment {
    return this.find(pupil.enrolmentId) ?? pupil;
  }

  where(isWanted: (pupil: Enrolment) => boolean): Enrolment[] {
    return currentIn(this.slots.values(), isWanted);
  }

  withKey(key: string | null): Enrolment[] {
    return key ? currentIn(this.byKey.get(key), ({ loginKey }) => loginKey === key) : [];
  }

  /** Those whose login opens nothing. */
  withoutKey(): Enrolment[] {
    return currentIn(this.keyless, ({ loginKey }) => !loginKey);
  }

  /** The account's own enrolments. */
  ofAccount(id: string): Enrolment[] {
    return currentIn(this.byAccount.get(id), (pupil) => pupil.id === id);
  }

  /** The account's stored enrolments that have been removed. */
  removedFrom(id: string): Enrolment[] {
    const removed = (this.byAccount.get(id) ?? []).filter(({ before, after }) => !after && before?.id === id);
    return removed.map(({ before }) => before as Enrolment);
  }

  /** The enrolments of the accounts that were merged into this one. */
  mergedInto(id: string): Enrolment[] {
    return currentIn(this.byAccount.get(id), ({ mergedInto }) => mergedInto === id);
  }

  /** The enrolments by which a login opens an account. */
  holdersOf(key: string | null): Enrolment[] {
    return this.withKey(key).filter(isConfirmed);
  }

  /** The account that a login opens. */
  ownerOf(key: string | null): string | undefined {
    const [holder] = this.holdersOf(key);
    return holder && accountOf(holder);
  }

  /** The pupil whom each school knows by this login. */
  knownByLogin(key: string): Enrolment[] {
    const enrolments = this.withKey(key);
    if (enrolments.length === 1 && !enrolments[0]?.mergedInto) return enrolments;
    const kept = enrolments.flatMap(({ mergedInto }) => (mergedInto ? this.ofAccount(mergedInto) : []));
    const schools = groupBy([...enrolments, ...kept], ({ uai }) => uai);
    return [...schools.values()].flatMap((pupils) => byLoginKey(pupils).get(key) ?? []);
  }

  set(pupil: Enrolment): Enrolment {
    this.put(this.slots.get(pupil.enrolmentId) ?? { before: null, after: null }, pupil);
    return pupil;
  }

  /** The enrolment ceases to exist. Its account does not. */
  remove({ enrolmentId }: Enrolment): void {
    const slot = this.slots.get(enrolmentId);
    if (slot) slot.after = null;
  }

  /** The change to this enrolment is a person's answer to a doubt. */
  markAsAnswer({ enrolmentId }: Enrolment, answer: EnrolmentChange['answer'] = 'given'): void {
    const slot = this.slots.get(enrolmentId);
    if (slot) slot.answer = answer;
  }

  get enrolmentChanges(): EnrolmentChange[] {
    return [...this.slots.values()].filter((change) => !isUnchanged(change));
  }

  forgetChanges(): void {
    for (const slot of this.slots.values()) {
      slot.after = slot.before;
      slot.answer &&= undefined;
    }
  }

  private put(slot: EnrolmentChange, pupil: Enrolment): void {
    slot.after = pupil;
    this.slots.set(pupil.enrolmentId, slot);
    if (!pupil.loginKey) this.keyless.add(slot);
    index(this.byKey, pupil.loginKey, slot);
    index(this.byAccount, pupil.id, slot);
    index(this.byAccount, pupil.mergedInto, slot);
  }
}
