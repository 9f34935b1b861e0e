import { createHash } from 'node:crypto';
import type { Enrolment, EnrolmentChange } from '../model';
import type { KeyOf } from '../store/login-keys';

/** An enrolment as the journal stores it: without its password, and without what is empty. */
export type Snapshot = Partial<Enrolment> & Pick<EnrolmentChange, 'answer'>;

export const LOGIN_DIGEST_LENGTH = 16;

/** Whatever the origin's rule on case, which may change. */
export function loginDigest({ origin, login }: Pick<Enrolment, 'origin' | 'login'>): string {
  const hash = createHash('sha256').update(`${origin ?? ''}:${login.toLowerCase()}`);
  return hash.digest('base64url').slice(0, LOGIN_DIGEST_LENGTH);
}

const EMPTY = {
  leftFrom: null,
  leftAt: null,
  purgeAt: null,
  mergedInto: null,
  origin: null,
  loginKey: null,
  siecleId: null,
  reference: null,
  firstSignInAt: null,
  lastSignInAt: null,
  listedAt: null,
};

const KEPT = [
  ...['id', 'kind', 'state', 'login', 'lastName', 'firstName', 'className', 'since', 'seenAt'],
  ...Object.keys(EMPTY),
] as (keyof Enrolment)[];

export function snapshotOf(pupil: Enrolment, answer?: Snapshot['answer']): Snapshot {
  const snapshot: Record<string, unknown> = answer ? { answer } : {};
  for (const field of KEPT) if (pupil[field] !== null) snapshot[field] = pupil[field];
  for (const field of ['aliases', 'distinctFrom', 'groups', 'chosenGroups'] as const)
    if (pupil[field].length) snapshot[field] = pupil[field];
  return snapshot;
}

/** Its key is made again from its login, by the origin's present rule on case. */
export function fromSnapshot(snapshot: Snapshot, enrolmentId: string, uai: string, keyOf: KeyOf): Enrolment {
  const blank = {
    enrolmentId,
    uai,
    version: 0,
    sealedPassword: null,
    trustedUntil: null,
    aliases: [],
    distinctFrom: [],
    groups: [],
    chosenGroups: [],
  };
  const pupil = Object.assign(blank, EMPTY, snapshot, { answer: undefined }) as unknown as Enrolment;
  pupil.loginKey &&= keyOf(pupil);
  return pupil;
}
