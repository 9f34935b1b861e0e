import { createHash } from 'node:crypto';
import type { Enrolment, EnrolmentChange } from '../model';
import type { KeyOf, StoredLogin } from '../store/login-keys';

/** An enrolment as the journal stores it: without its password, and without the fields that are empty. */
export type Snapshot = Partial<Enrolment> & Pick<EnrolmentChange, 'answer'>;

export const LOGIN_DIGEST_LENGTH = 16;

/** It ignores capitals even if the origin does not, because the operator may change that rule. */
export function loginDigest({ origin, login }: StoredLogin): string {
  const hash = createHash('sha256').update(`${origin ?? ''}:${login.toLowerCase()}`);
  return hash.digest('base64url').slice(0, LOGIN_DIGEST_LENGTH);
}

const REQUIRED_FIELDS = ['id', 'kind', 'state', 'login', 'lastName', 'firstName', 'className', 'since', 'seenAt'];

/** The fields that a snapshot leaves out when they are null. */
const NULL_FIELDS = {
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

const SINGLE_VALUE_FIELDS = [...REQUIRED_FIELDS, ...Object.keys(NULL_FIELDS)] as (keyof Enrolment)[];

/** The lists that a snapshot leaves out when they are empty. */
const LIST_FIELDS = ['aliases', 'distinctFrom', 'groups', 'chosenGroups'] as const;

export function snapshotOf(pupil: Enrolment, answer?: Snapshot['answer']): Snapshot {
  const snapshot: Record<string, unknown> = answer ? { answer } : {};
  for (const field of SINGLE_VALUE_FIELDS) {
    if (pupil[field] !== null) snapshot[field] = pupil[field];
  }
  for (const field of LIST_FIELDS) {
    if (pupil[field].length) snapshot[field] = pupil[field];
  }
  return snapshot;
}

export function fromSnapshot(snapshot: Snapshot, enrolmentId: string, uai: string, keyOf: KeyOf): Enrolment {
  const defaults = {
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
  const pupil = Object.assign(defaults, NULL_FIELDS, snapshot, { answer: undefined }) as unknown as Enrolment;
  // The origin's rule on capitals may have changed since the snapshot was taken.
  if (pupil.loginKey) pupil.loginKey = keyOf(pupil);
  return pupil;
}
