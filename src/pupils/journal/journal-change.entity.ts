import { Entity, Index } from 'typeorm';
import { DIGEST_LENGTH, ExpiryColumn, ID_LENGTH, JsonColumn, KeyColumn, NULLABLE, TextColumn } from '../../platform';
import { ENROLMENT_ID_LENGTH } from '../store/enrolment.entity';
import { LOGIN_DIGEST_LENGTH, type Snapshot } from './snapshot';

/** One enrolment before and after a journal entry. A side is null if the enrolment did not exist then. */
@Entity('historique_eleve')
export class JournalChange {
  @KeyColumn('entree_id', DIGEST_LENGTH)
  entryId!: string;

  @KeyColumn('scolarite_id', ENROLMENT_ID_LENGTH)
  enrolmentId!: string;

  @Index('ix_historique_eleve_eleve_id')
  @TextColumn('eleve_id', ID_LENGTH)
  pupilId!: string;

  /** A mistake may have written a child on another's account. An export or an erasure finds them by this digest. */
  @Index('ix_historique_eleve_identifiant')
  @TextColumn('identifiant', LOGIN_DIGEST_LENGTH, NULLABLE)
  loginDigest!: string | null;

  @JsonColumn('avant', NULLABLE)
  before!: Snapshot | null;

  @JsonColumn('apres', NULLABLE)
  after!: Snapshot | null;

  @ExpiryColumn('historique_eleve')
  expiresAt!: number;
}
