import { Column, Entity, ForeignKey, Index } from 'typeorm';
import { DIGEST_LENGTH, ID_LENGTH, InstantColumn, KeyColumn, NULLABLE, TextColumn } from '../../platform';
import { Session } from '../../sessions';
import { MAX_APPLICATION_LENGTH } from './application.entity';

/** What the keyring is told when it encrypts or decrypts a ticket. */
export const SEALED_TICKET = 'spent-ticket';

/** A redeemed ticket is kept. When its session ends, `sessionId` becomes null: a logout notice is then due. */
@Entity('ticket')
export class Ticket {
  @KeyColumn('empreinte', DIGEST_LENGTH)
  digest!: string;

  @Index('ix_ticket_session_id')
  @ForeignKey(() => Session, { name: 'fk_ticket_session_id', onDelete: 'SET NULL' })
  @TextColumn('session_id', ID_LENGTH, NULLABLE)
  sessionId!: string | null;

  @TextColumn('application_id', MAX_APPLICATION_LENGTH)
  application!: string;

  @TextColumn('service', DIGEST_LENGTH)
  serviceDigest!: string;

  /** It was issued as the person gave their credentials, here or at their ENT. CAS's `renew` accepts no other. */
  @Column('boolean', { name: 'primaire' })
  primary!: boolean;

  @InstantColumn('emis_le')
  issuedAt!: number;

  /** Null until it is redeemed. Then it is the ticket itself, encrypted, because a logout notice must quote it. */
  @TextColumn('scelle', 120, NULLABLE)
  sealed!: string | null;

  @Column('integer', { name: 'avis_essais' })
  noticeAttempts!: number;

  @InstantColumn('avis_apres')
  noticeDueAt!: number;
}
