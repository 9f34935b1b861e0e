import { Entity, ForeignKey, Index } from 'typeorm';
import { ID_LENGTH, KeyColumn, TextColumn } from '../../platform';
import { Pupil } from './pupil.entity';

/** Tells Labomep where a merged account went. The row stays until the account that was kept is deleted. */
@Entity('eleve_fusion')
export class MergedAccount {
  @KeyColumn('ancien_id', ID_LENGTH)
  formerId!: string;

  @Index('ix_eleve_fusion_eleve_id')
  @ForeignKey(() => Pupil, { name: 'fk_eleve_fusion_eleve_id', onDelete: 'CASCADE' })
  @TextColumn('eleve_id', ID_LENGTH)
  pupilId!: string;
}
