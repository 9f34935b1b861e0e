import type { PupilDetails } from '../../basics';
import type { Enrolment, Login } from './enrolment';

// What is stored about a school beside its enrolments, and what an action does to all of it.

/** One stored thing, before and after. Null where it does not exist. */
export interface Change<Value = Enrolment> {
  before: Value | null;
  after: Value | null;
}

/** The thing that a change is about, as it ends or else as it was. */
export const subjectOf = <Value>({ before, after }: Change<Value>) => (after ?? before) as Value;

/** Each thing that these changes are about, as it was and as it ends. */
export const sidesOf = (changes: Change[]) =>
  changes.flatMap(({ before, after }) => [before ?? [], after ?? []].flat());

export interface EnrolmentChange extends Change {
  /** A person said, of a login or a name, that it is this pupil's; or an undoing took that back. */
  answer?: 'given' | 'withdrawn';
}

/** A teacher whose own class or group this is: by their star, or by the ENT's word. */
export interface OwnTeacher {
  id: string;
  isChosen: boolean;
}

/** A class or a group. Enrolments name it, and Labomep holds its id. */
export interface Division {
  kind: 'class' | 'group';
  /** Null until the store has given it one. */
  id: number | null;
  name: string;
  /** A group that a teacher made. No file or ENT puts anyone in it. */
  isHandMade: boolean;
  teachers: OwnTeacher[];
}

export interface DivisionChange extends Change<Division> {
  /** For a class that goes: the name of the one that its pupils join. */
  mergedInto?: string;
}

/** How a school gets its pupils. */
export interface Mode {
  /** When it switched to its ENT. Null for a classic school. */
  entSince: number | null;
  /** The origin whose word is enough to admit a pupil. Null when a teacher must. */
  autoAdmitOrigin: string | null;
}

/** One of Labomep's results. It is dated to the second. */
export interface Result {
  id: number;
  account: string;
  at: number;
}

/** One sign-in that opened a pupil's account. The names and class are those that the ENT sent, or empty. */
export interface Visit extends PupilDetails, Login {
  id: string;
  at: number;
  /** The first school that the ENT named. */
  uai: string | null;
  /** The account that Labomep was given. */
  opened: string;
  /** The account of the child who came. It differs once two children have been parted. */
  account: string;
}

/** Results, and the visits that earned them, go from one account to another. */
export interface Transfer {
  from: string;
  to: string;
  resultIds: number[];
  visitIds: string[];
  /** It gives back what an earlier transfer brought, or sends a late result after its visit. */
  isReturn?: boolean;
}

/** All that one action alters. The journal keeps it, and undoing needs nothing else. */
export interface Changes {
  enrolments: EnrolmentChange[];
  divisions: DivisionChange[];
  mode?: { before: Mode; after: Mode };
  transfers: Transfer[];
}

export const sameValue = (left: unknown, right: unknown) =>
  left === right || (typeof left === 'object' && JSON.stringify(left) === JSON.stringify(right));

/** What people decide about an enrolment. The rest only records when, and as whom, the pupil was seen. */
const FACTS = [
  ...['id', 'state', 'leftFrom', 'mergedInto', 'origin', 'login', 'loginKey', 'siecleId'],
  ...['lastName', 'firstName', 'className', 'aliases', 'distinctFrom', 'groups', 'chosenGroups'],
] as (keyof Enrolment)[];

export function isUnchanged({ before, after }: Change): boolean {
  if (before === after || !before || !after) return before === after;
  return FACTS.every((fact) => sameValue(before[fact], after[fact])) && sameValue(before.reference, after.reference);
}

/** Whether a change bears on who can open which account. Only such a change can concern another school. */
export function changesAccess({ before, after }: Change): boolean {
  if (!before || !after) return true;
  return (
    before.id !== after.id ||
    before.state !== after.state ||
    before.loginKey !== after.loginKey ||
    before.mergedInto !== after.mergedInto
  );
}

/** Whether a change said something of who the child is, rather than of where they are. */
export function changesLoginOrName({ before, after }: Change): boolean {
  const fields = ['id', 'loginKey', 'lastName', 'firstName', 'aliases', 'reference'] as const;
  return !!before && !!after && fields.some((field) => !sameValue(before[field], after[field]));
}
