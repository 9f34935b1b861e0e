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
} from '../platform';
import type { SessionContent } from './session-content';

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

  /** A digest of the ENT's ticket or `sid`, by which its single logout names the session. */
  @Index('ix_session_ticket_ent')
  @TextColumn('ticket_ent', DIGEST_LENGTH, NULLABLE)
  entTicketDigest!: string | null;

  /** A digest of an OpenID provider's `sub`, by which its logout may name the session instead. */
  @Index('ix_session_sujet_ent')
  @TextColumn('sujet_ent', DIGEST_LENGTH, NULLABLE)
  entSubjectDigest!: string | null;

  @JsonColumn('contenu')
  content!: SessionContent;

  @InstantColumn('vue_le')
  seenAt!: number;

  @ExpiryColumn('session')
  expiresAt!: number;
}
