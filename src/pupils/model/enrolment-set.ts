import { groupBy } from '../../basics';
import { isUnchanged, type EnrolmentChange } from './change';
import { accountOf, holdersByLoginKey, isConfirmed, type Enrolment } from './enrolment';

type Index = Map<string, EnrolmentChange[]>;

function addToIndex(index: Index, key: string | null, change: EnrolmentChange): void {
  if (!key) return;
  const known = index.get(key);
  if (!known) index.set(key, [change]);
  else if (!known.includes(change)) known.push(change);
}

/** The enrolments that pass a test, as they are once changed. */
function currentIn(changes: Iterable<EnrolmentChange> = [], isWanted: (pupil: Enrolment) => boolean): Enrolment[] {
  const found: Enrolment[] = [];
  for (const { after } of changes) {
    if (after && isWanted(after)) found.push(after);
  }
  return found;
}

/**
 * Some enrolments, of any school, with the changes that are being prepared for them. It answers as if those changes had
 * been made already, so that each step of an action sees what the previous step did.
 */
export class EnrolmentSet {
  /** Every enrolment is held as a change. While it is untouched, `before` and `after` are one value. */
  private readonly byEnrolmentId = new Map<string, EnrolmentChange>();

  // Nothing is ever taken out of these indexes: an enrolment that changes login is under both keys. So each look-up
  // tests what it finds.
  private readonly byKey: Index = new Map();
  private readonly byAccount: Index = new Map();
  private readonly keyless = new Set<EnrolmentChange>();

  /** Adds stored enrolments. One that is already here keeps its changes. */
  load(stored: Enrolment[]): this {
    for (const pupil of stored) {
      if (!this.byEnrolmentId.has(pupil.enrolmentId)) this.put({ before: pupil, after: null }, pupil);
    }
    return this;
  }

  /** An enrolment as it was loaded, whatever has been changed since. */
  stored(enrolmentId: string): Enrolment | null {
    return this.byEnrolmentId.get(enrolmentId)?.before ?? null;
  }

  find(enrolmentId: string): Enrolment | null {
    return this.byEnrolmentId.get(enrolmentId)?.after ?? null;
  }

  /** This enrolment, with the changes made so far. */
  latest(pupil: Enrolment): Enrolment {
    return this.find(pupil.enrolmentId) ?? pupil;
  }

  where(isWanted: (pupil: Enrolment) => boolean): Enrolment[] {
    return currentIn(this.byEnrolmentId.values(), isWanted);
  }

  /** Every enrolment that has this login key, confirmed or not. */
  withKey(key: string | null): Enrolment[] {
    return key ? currentIn(this.byKey.get(key), ({ loginKey }) => loginKey === key) : [];
  }

  /** The enrolments whose login opens nothing. */
  withoutKey(): Enrolment[] {
    return currentIn(this.keyless, ({ loginKey }) => !loginKey);
  }

  /** The account's own enrolments, without those of the accounts that were merged into it. */
  ofAccount(id: string): Enrolment[] {
    return currentIn(this.byAccount.get(id), (pupil) => pupil.id === id);
  }

  /** The account's stored enrolments that have been removed from this set. */
  removedFrom(id: string): Enrolment[] {
    const removed: Enrolment[] = [];
    for (const { before, after } of this.byAccount.get(id) ?? []) {
      if (!after && before?.id === id) removed.push(before);
    }
    return removed;
  }

  /** The enrolments of the accounts that were merged into this one. */
  mergedInto(id: string): Enrolment[] {
    return currentIn(this.byAccount.get(id), ({ mergedInto }) => mergedInto === id);
  }

  /** The confirmed enrolments that have this login key. They are what makes the login open an account. */
  confirmedWithKey(key: string | null): Enrolment[] {
    return this.withKey(key).filter(isConfirmed);
  }

  /** The account that a login opens. */
  ownerOf(key: string | null): string | undefined {
    const [confirmed] = this.confirmedWithKey(key);
    return confirmed && accountOf(confirmed);
  }

  /** The login's holder at each school that has one. */
  holdersAtEachSchool(key: string): Enrolment[] {
    const enrolments = this.withKey(key);
    // Nearly every sign-in ends here.
    if (enrolments.length === 1 && !enrolments[0]?.mergedInto) return enrolments;

    const keptByMerges = enrolments.flatMap(({ mergedInto }) => (mergedInto ? this.ofAccount(mergedInto) : []));
    const bySchool = groupBy([...enrolments, ...keptByMerges], ({ uai }) => uai);
    const holders = [...bySchool.values()].map((pupils) => holdersByLoginKey(pupils).get(key));
    return holders.filter((holder) => holder !== undefined);
  }

  /** Adds an enrolment, or replaces the one that has its `enrolmentId`. Returns it. */
  set(pupil: Enrolment): Enrolment {
    const change = this.byEnrolmentId.get(pupil.enrolmentId) ?? { before: null, after: null };
    this.put(change, pupil);
    return pupil;
  }

  /** Deletes the enrolment, but not its account. */
  remove({ enrolmentId }: Enrolment): void {
    const change = this.byEnrolmentId.get(enrolmentId);
    if (change) change.after = null;
  }

  /** Notes that the change to this enrolment is a person's answer to a doubt. Undoing treats such a change apart. */
  markAsAnswer({ enrolmentId }: Enrolment, answer: EnrolmentChange['answer'] = 'given'): void {
    const change = this.byEnrolmentId.get(enrolmentId);
    if (change) change.answer = answer;
  }

  get enrolmentChanges(): EnrolmentChange[] {
    return [...this.byEnrolmentId.values()].filter((change) => !isUnchanged(change));
  }

  /** Goes back to what was loaded. */
  forgetChanges(): void {
    for (const change of this.byEnrolmentId.values()) {
      change.after = change.before;
      if (change.answer) change.answer = undefined;
    }
  }

  private put(change: EnrolmentChange, pupil: Enrolment): void {
    change.after = pupil;
    this.byEnrolmentId.set(pupil.enrolmentId, change);
    if (!pupil.loginKey) this.keyless.add(change);
    addToIndex(this.byKey, pupil.loginKey, change);
    addToIndex(this.byAccount, pupil.id, change);
    addToIndex(this.byAccount, pupil.mergedInto, change);
  }
}
