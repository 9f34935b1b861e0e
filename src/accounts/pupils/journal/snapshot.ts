import type { EnrolledPupil } from '../../../basics';

/** An enrolment as the journal stores it: without its password, and without what is empty. */
export type Snapshot = Partial<EnrolledPupil>;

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
] as (keyof EnrolledPupil)[];

export function snapshotOf(pupil: EnrolledPupil): Snapshot {
  const snapshot: Record<string, unknown> = {};
  for (const field of KEPT) if (pupil[field] !== null) snapshot[field] = pupil[field];
  for (const field of ['aliases', 'groups', 'chosenGroups'] as const)
    if (pupil[field].length) snapshot[field] = pupil[field];
  return snapshot;
}

export function fromSnapshot(snapshot: Snapshot, enrolmentId: string, uai: string): EnrolledPupil {
  const blank = {
    enrolmentId,
    uai,
    version: 0,
    sealedPassword: null,
    trustedUntil: null,
    aliases: [],
    groups: [],
    chosenGroups: [],
  };
  return Object.assign(blank, EMPTY, snapshot) as unknown as EnrolledPupil;
}
