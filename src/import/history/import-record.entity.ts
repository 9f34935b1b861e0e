import { Column, Entity, Index } from 'typeorm';
import { MAX_ORIGIN_LENGTH } from '../../basics';
import { DIGEST_LENGTH, ExpiryColumn, ID_LENGTH, InstantColumn, KeyColumn, NULLABLE, TextColumn } from '../../platform';

@Entity('importation')
export class ImportRecord {
  @KeyColumn('id', DIGEST_LENGTH)
  id!: string;

  @Index('ix_importation_uai')
  @TextColumn('uai', 8)
  uai!: string;

  /** Null for a classic import. */
  @TextColumn('ent_id', MAX_ORIGIN_LENGTH, NULLABLE)
  origin!: string | null;

  /** A teacher's id, or `operator`. */
  @TextColumn('auteur', ID_LENGTH)
  actor!: string;

  /** Also the `enrolledAt` of the pupils that it created. */
  @InstantColumn('fait_le')
  at!: number;

  @Column('integer', { name: 'crees' })
  created!: number;

  @Column('integer', { name: 'modifies' })
  updated!: number;

  @Column('integer', { name: 'inchanges' })
  unchanged!: number;

  @Column('integer', { name: 'ignores' })
  skipped!: number;

  @ExpiryColumn('importation')
  expiresAt!: number;
}
