export type Role = 'pupil' | 'teacher';

export interface Account {
  id: string;
  role: Role;
}

/** What the operator has agreed to for everyone who comes by an origin. */
export interface OriginTerms {
  /** A school that it names, and that has no pupils, starts with automatic admission. */
  openSchools?: boolean;
  /** Automatic admission needs no name. */
  admitNameless?: boolean;
  /** A teacher gets an account at first access. */
  admitTeachers?: boolean;
  sessionHours?: number;
}

/** Someone an ENT has vouched for, and what it said of them. */
export interface Person {
  origin: string;
  login: string;
  /** The origin and normalised login: what accounts are matched on. */
  key: string;
  role: Role | null;
  uais: string[];
  lastName?: string;
  firstName?: string;
  email?: string;
  className?: string;
  /** All their classes. A pupil may have two, as in ULIS. */
  classNames?: string[];
  groups?: string[];
  terms?: OriginTerms;
}

/** The application, and the page of it, where this browser was going. */
export interface Destination {
  application: string;
  service: string;
}

export type SessionContent = { destination?: Destination } & (
  | { stage: 'signed-in'; account: Account; ent?: Person }
  /** An ENT has vouched for someone who has no account to open. */
  | { stage: 'vouched'; ent: Person }
  /** A pupil is being asked about a school that has listed them. */
  | { stage: 'asked'; ent: Person }
  /** A sign-up made without an ENT, whose mail is not validated yet. */
  | { stage: 'signing-up'; signUpKey: string; ent?: never }
);

/** Version 1.0.0 stored no stage. */
export function withStage(stored: object): SessionContent {
  if ('stage' in stored) return stored as SessionContent;
  if ('account' in stored) return { ...stored, stage: 'signed-in' } as SessionContent;
  return { ...stored, stage: 'ent' in stored ? 'vouched' : 'signing-up' } as SessionContent;
}
