import { localKey, loginKey, type KeyedOrigin, type Names, type PupilDetails } from '../../basics';

/** From an ENT, from a SIECLE or plain CSV import, or added by hand. */
export type PupilKind = 'ent' | 'classique' | 'manuel';

/**
 * The states in which a pupil is in the school's lists. Only an `enrolled` pupil gets into Labomep there. An
 * `unconfirmed` one is listed, but neither the ENT nor the child has said so yet. A `declined` one has said "no".
 */
export type PresentState = 'unconfirmed' | 'declined' | 'enrolled';

export type EnrolmentState = PresentState | 'left' | 'merged';

export interface Login {
  /** Null for the logins that the connector itself gives. */
  origin: string | null;
  login: string;
  loginKey: string;
}

/** A pupil as one school knows them. A pupil of two schools has one account, and two enrolments. */
export interface Enrolment extends PupilDetails {
  /** The lasting key: it outlives a change of login, of state, and even of account. */
  enrolmentId: string;
  /** Counts the changes, so that the store can tell when a value is out of date. */
  version: number;
  /** The account, on which Labomep records results. */
  id: string;
  uai: string;
  kind: PupilKind;
  sealedPassword: string | null;

  state: EnrolmentState;
  /** The state to which a leaver comes back. */
  leftFrom: PresentState | null;
  leftAt: number | null;
  purgeAt: number | null;
  /** The account that a merged enrolment's login opens. */
  mergedInto: string | null;

  origin: string | null;
  login: string;
  /** Null while the login opens nothing, as when it has gone to another child. */
  loginKey: string | null;
  siecleId: string | null;

  /** Those that a file or the ENT gave, sorted. The next source that speaks of groups replaces them. */
  groups: string[];
  /** Those that a teacher put the pupil in, sorted. No source touches them. */
  chosenGroups: string[];

  /**
   * Who the account is, by the ENT's last word or a teacher's answer since. Its names are empty if only a class was
   * sent. An unconfirmed enrolment has one only if it is all that is left of the account.
   */
  reference: PupilDetails | null;
  /** Other names that are known to be this one child's. */
  aliases: Names[];
  /** The accounts that a teacher has said are other children's, however alike. */
  distinctFrom: string[];
  /** Until then, while there is no reference, any name that the ENT sends is believed. Only an upgrade sets it. */
  trustedUntil: number | null;

  since: number;
  firstSignInAt: number | null;
  /** The first of that day. */
  lastSignInAt: number | null;
  /** When a file, or the ENT, last said that they were here. Null for a pupil only ever added by hand. */
  listedAt: number | null;
  /** The latest sign of them, of any kind. */
  seenAt: number;
}

export type Account = Pick<Enrolment, 'id' | 'kind' | 'sealedPassword'>;

type InState = Pick<Enrolment, 'state' | 'leftFrom'>;

export const isEnrolled = ({ state }: InState) => state === 'enrolled';
export const hasLeft = ({ state }: InState) => state === 'left';
export const isMerged = ({ state }: InState) => state === 'merged';

/** In the school's lists, confirmed or not. */
export const isPresent = (pupil: InState) => !hasLeft(pupil) && !isMerged(pupil);

/** The account is, or was, the school's own: the school opened it, or the pupil was confirmed there. */
export const isConfirmed = (pupil: InState) => isMerged(pupil) || (pupil.leftFrom ?? pupil.state) === 'enrolled';

/** It began as a departure, with no login: it only keeps a child's results until someone says who that child is. */
export const isSetAside = (pupil: Enrolment) => hasLeft(pupil) && !pupil.loginKey && pupil.since === pupil.leftAt;

/** A whole-school file says nothing of these. */
export const isAddedByHand = ({ kind, listedAt }: Enrolment) => kind === 'manuel' || !listedAt;

/** Whether the account has a password of the connector's own. */
export const isLocal = ({ kind }: { kind: PupilKind }) => kind !== 'ent';

/** The account that this enrolment's login opens. */
export const accountOf = ({ id, mergedInto }: Enrolment) => mergedInto ?? id;

export const entLogin = (origin: KeyedOrigin, login: string): Login => ({
  origin: origin.id,
  login,
  loginKey: loginKey(origin, login),
});

/** One that the connector itself gives. */
export const localLogin = (login: string): Login => ({ origin: null, login, loginKey: localKey(login) });

type WrittenLogin = Pick<Enrolment, 'origin' | 'login'>;

/** For logins that may have no key any more. */
export const sameLogin = (left: WrittenLogin, right: WrittenLogin) =>
  left.origin === right.origin && left.login.toLowerCase() === right.login.toLowerCase();

export const sortedNames = (names: string[]) => [...new Set(names)].sort();

export const groupsOf = ({ groups, chosenGroups }: Enrolment) =>
  chosenGroups.length ? sortedNames([...groups, ...chosenGroups]) : groups;

/** The groups that a source names, as they are stored: it has no say in those that teachers made. */
export const sourceGroups = (names: string[], handMade: string[]) =>
  sortedNames(names).filter((name) => !handMade.includes(name));

/**
 * The pupil whom one school knows by each login key. The login of a merged account leads to the account that was kept,
 * and a pupil who is present comes before a leaver.
 */
export function byLoginKey(pupils: Enrolment[]): Map<string, Enrolment> {
  const holders = new Map<string, Enrolment>();
  const accounts = new Map(pupils.some(isMerged) ? pupils.map((pupil) => [pupil.id, pupil]) : []);
  for (const pupil of pupils) {
    const holder = pupil.mergedInto ? accounts.get(pupil.mergedInto) : pupil;
    if (!holder || !pupil.loginKey) continue;
    const rival = holders.get(pupil.loginKey);
    if (!rival || (holder.leftAt ?? Infinity) > (rival.leftAt ?? Infinity)) holders.set(pupil.loginKey, holder);
  }
  return holders;
}
