import { Entity, Index } from 'typeorm';
import {
  DIGEST_LENGTH,
  ExpiryColumn,
  ID_LENGTH,
  InstantColumn,
  JsonColumn,
  KeyColumn,
  NULLABLE,
  TextColumn,
} from '../platform/database/columns';

export type Role = 'pupil' | 'teacher';

export interface Account {
  id: string;
  role: Role;
}

/** Someone an ENT has vouched for, and what it said of them. */
export interface EntPerson {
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
}

/** The application, and the page of it, where this browser was going. */
export interface Destination {
  application: string;
  service: string;
}

export interface SessionContent {
  account?: Account;
  ent?: EntPerson;
  destination?: Destination;
  /** The key of a sign-up made without an ENT, whose mail is not validated yet. */
  signUpKey?: string;
}

@Entity('session')
export class Session {
  @KeyColumn('id', ID_LENGTH)
  id!: string;

  @TextColumn('secret', DIGEST_LENGTH)
  secretDigest!: string;

  /** The account's id or, for someone without an account, a digest of their key. */
  @Index('ix_session_sujet')
  @TextColumn('sujet', DIGEST_LENGTH)
  subject!: string;

  /** A digest of the ENT's ticket, by which its single logout names the session. */
  @Index('ix_session_ticket_ent')
  @TextColumn('ticket_ent', DIGEST_LENGTH, NULLABLE)
  entTicketDigest!: string | null;

  @JsonColumn('contenu')
  content!: SessionContent;

  @InstantColumn('vue_le')
  seenAt!: number;

  @ExpiryColumn('session')
  expiresAt!: number;
}
