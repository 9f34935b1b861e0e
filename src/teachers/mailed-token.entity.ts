import { Entity, Index } from 'typeorm';
import { DIGEST_LENGTH, ExpiryColumn, InstantColumn, JsonColumn, KeyColumn, NULLABLE, TextColumn } from '../platform';

@Entity('jeton')
export class MailedToken {
  @KeyColumn('empreinte', DIGEST_LENGTH)
  digest!: string;

  /** The purpose and what it applies to. Tokens with the same subject are spent together. */
  @Index('ix_jeton_objet')
  @TextColumn('objet', 100)
  subject!: string;

  @JsonColumn('details')
  details!: Record<string, string>;

  @InstantColumn('utilise_le', NULLABLE)
  usedAt!: number | null;

  @ExpiryColumn('jeton')
  expiresAt!: number;
}
