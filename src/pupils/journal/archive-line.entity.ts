import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import { MAX_CLASS_LENGTH, MAX_LOGIN_LENGTH, MAX_NAME_LENGTH } from '../../basics';
import { ExpiryColumn, ID_LENGTH, InstantColumn, NULLABLE, TextColumn } from '../../platform';

/** What a reset of version 1.0.0 deleted: one line for each result, and one for each pupil who had none. */
@Entity('archive')
export class ArchiveLine {
  @PrimaryGeneratedColumn()
  id!: number;

  @Index('ix_archive_uai')
  @TextColumn('uai', 8)
  uai!: string;

  @TextColumn('eleve_id', ID_LENGTH)
  pupilId!: string;

  @TextColumn('login', MAX_LOGIN_LENGTH)
  login!: string;

  @TextColumn('nom', MAX_NAME_LENGTH)
  lastName!: string;

  @TextColumn('prenom', MAX_NAME_LENGTH)
  firstName!: string;

  @TextColumn('classe', MAX_CLASS_LENGTH)
  className!: string;

  @TextColumn('ressource', 255, NULLABLE)
  resource!: string | null;

  @Column('integer', { name: 'score', nullable: true })
  score!: number | null;

  @Column('datetime', { name: 'obtenu_le', nullable: true })
  obtainedAt!: Date | null;

  @InstantColumn('supprime_le')
  deletedAt!: number;

  @ExpiryColumn('archive')
  expiresAt!: number;
}
