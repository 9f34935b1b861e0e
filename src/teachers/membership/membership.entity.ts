import { Entity, ForeignKey, Index } from 'typeorm';
import { School } from '../../establishments';
import { ID_LENGTH, InstantColumn, KeyColumn, NULLABLE } from '../../platform';
import { Teacher } from '../teacher.entity';

/** A school that a teacher has declared. */
@Entity('affectation')
export class Membership {
  @ForeignKey(() => Teacher, { name: 'fk_affectation_professeur_id', onDelete: 'CASCADE' })
  @KeyColumn('professeur_id', ID_LENGTH)
  teacherId!: string;

  @Index('ix_affectation_uai')
  @ForeignKey(() => School, { name: 'fk_affectation_uai', onDelete: 'RESTRICT' })
  @KeyColumn('uai', 8)
  uai!: string;

  @InstantColumn('demandee_le')
  requestedAt!: number;

  /** Null while it waits for a colleague or the operator, and gives access to nothing. */
  @InstantColumn('accordee_le', NULLABLE)
  grantedAt!: number | null;
}
