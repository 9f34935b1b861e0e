import { v7 as uuid } from 'uuid';
import type { EnrolledPupil } from '../../../basics';
import type { Account } from './transitions';

/** One enrolment before and after. Null where it does not exist. */
export interface Change<Value = EnrolledPupil> {
  before: Value | null;
  after: Value | null;
}

/** Some results, or all of them, go from one account to another. */
export interface ResultMove {
  from: string;
  to: string;
  resultIds?: number[];
}

/** What people decide about an enrolment. The rest only records when, and as whom, the pupil was seen. */
const FACTS = [
  ...['id', 'state', 'leftFrom', 'mergedInto', 'origin', 'login', 'loginKey', 'siecleId'],
  ...['lastName', 'firstName', 'className', 'aliases', 'groups', 'chosenGroups'],
] as (keyof EnrolledPupil)[];

export const sameValue = (left: unknown, right: unknown) =>
  left === right || (typeof left === 'object' && JSON.stringify(left) === JSON.stringify(right));

export function sameFacts(left: EnrolledPupil | null, right: EnrolledPupil | null): boolean {
  return left && right ? FACTS.every((fact) => sameValue(left[fact], right[fact])) : left === right;
}

function index(slots: Map<string, Change[]>, key: string | null, slot: Change): void {
  if (!key) return;
  const known = slots.get(key);
  if (!known) slots.set(key, [slot]);
  else if (!known.includes(slot)) known.push(slot);
}

/**
 * Some enrolments, of any school, and the changes being prepared for them. It answers as if those were made already,
 * so that one step of a plan sees the last. Nothing is written until the store applies it.
 */
export class ChangeList {
  /** The accounts to create. */
  readonly opened = new Set<string>();
  readonly resultMoves: ResultMove[] = [];
  private readonly slots = new Map<string, Change>();
  private readonly byKey = new Map<string, Change[]>();
  private readonly byAccount = new Map<string, Change[]>();

  constructor(stored: EnrolledPupil[] = []) {
    this.load(stored);
  }

  /** Adds stored enrolments to those that it knows. */
  load(stored: EnrolledPupil[]): void {
    for (const pupil of stored) if (!this.slots.has(pupil.enrolmentId)) this.put({ before: pupil, after: null }, pupil);
  }

  find(enrolmentId: string): EnrolledPupil | null {
    return this.slots.get(enrolmentId)?.after ?? null;
  }

  /** This enrolment, with the changes made so far. */
  latest(pupil: EnrolledPupil): EnrolledPupil {
    return this.find(pupil.enrolmentId) ?? pupil;
  }

  withKey(key: string | null): EnrolledPupil[] {
    return (this.byKey.get(key ?? '') ?? []).flatMap(({ after }) => (after?.loginKey === key ? after : []));
  }

  /** With those that were merged into it. */
  ofAccount(id: string): EnrolledPupil[] {
    return (this.byAccount.get(id) ?? []).flatMap(({ after }) =>
      after && (after.id === id || after.mergedInto === id) ? after : [],
    );
  }

  set(pupil: EnrolledPupil): EnrolledPupil {
    this.put(this.slots.get(pupil.enrolmentId) ?? { before: null, after: null }, pupil);
    return pupil;
  }

  /** The enrolment ceases to exist. Its account does not. */
  remove({ enrolmentId }: Pick<EnrolledPupil, 'enrolmentId'>): void {
    const slot = this.slots.get(enrolmentId);
    if (slot) slot.after = null;
  }

  /** Forgets the change to this enrolment. */
  keep(enrolmentId: string): void {
    const slot = this.slots.get(enrolmentId);
    if (slot) slot.after = slot.before;
  }

  openAccount({ id = uuid(), kind = 'ent', sealedPassword = null }: Partial<Account> = {}): Account {
    this.opened.add(id);
    return { id, kind, sealedPassword };
  }

  get changes(): Change[] {
    return [...this.slots.values()].filter(
      ({ before, after }) =>
        before !== after && !(sameFacts(before, after) && sameValue(before?.reference, after?.reference)),
    );
  }

  private put(slot: Change, pupil: EnrolledPupil): void {
    slot.after = pupil;
    this.slots.set(pupil.enrolmentId, slot);
    index(this.byKey, pupil.loginKey, slot);
    index(this.byAccount, pupil.id, slot);
    index(this.byAccount, pupil.mergedInto, slot);
  }
}

/** The enrolment that a change is about, as it ends or else as it was. */
export const subjectOf = <Value>({ before, after }: Change<Value>) => (after ?? before) as Value;
