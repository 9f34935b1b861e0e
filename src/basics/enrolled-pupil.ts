import type { Names } from './names';

/** From an ENT import, from a SIECLE or plain CSV import, or added by hand. */
export type PupilKind = 'ent' | 'classique' | 'manuel';

export interface PupilDetails extends Names {
  className: string;
}

/** A pupil as one school knows them. */
export interface EnrolledPupil extends PupilDetails {
  id: string;
  uai: string;
  kind: PupilKind;
  origin: string | null;
  login: string;
  loginKey: string;
  sealedPassword: string | null;
  siecleId: string | null;
  since: number;
  firstSignInAt: number | null;
  lastSignInAt: number | null;
  listedAt: number | null;
  seenAt: number;
  /** An unconfirmed pupil is in the school's lists, and the school has nothing else of them. */
  standing: 'confirmed' | 'unconfirmed' | 'declined';
  leftAt: number | null;
  purgeAt: number | null;
}

export const isConfirmed = ({ standing }: EnrolledPupil) => standing === 'confirmed';
export const isPresent = ({ leftAt }: EnrolledPupil) => !leftAt;
export const idsOf = (pupils: { id: string }[]) => pupils.map(({ id }) => id);

/** A whole-school file says nothing of these. */
export const isAddedByHand = ({ kind, listedAt }: EnrolledPupil) => kind === 'manuel' || !listedAt;

/** Whether the account has a password of the connector's own. */
export const isLocal = ({ kind }: { kind: PupilKind }) => kind !== 'ent';

export const detailsOf = ({ lastName, firstName, className }: PupilDetails) => ({ lastName, firstName, className });
