import { Column, Entity, ForeignKey, Index } from 'typeorm';
import { MAX_NAME_LENGTH, MAX_SIECLE_ID_LENGTH } from '../../basics';
import { School, SchoolClass } from '../../establishments';
import { ID_LENGTH, InstantColumn, KeyColumn, NULLABLE, TextColumn } from '../../platform';
import { Pupil } from './pupil.entity';

/** A pupil as one school knows them. */
@Entity('inscription')
export class Enrolment {
  @ForeignKey(() => Pupil, { name: 'fk_inscription_eleve_id', onDelete: 'CASCADE' })
  @KeyColumn('eleve_id', ID_LENGTH)
  pupilId!: string;

  @Index('ix_inscription_uai')
  @ForeignKey(() => School, { name: 'fk_inscription_uai', onDelete: 'RESTRICT' })
  @KeyColumn('uai', 8)
  uai!: string;

  @Index('ix_inscription_classe_id')
  @ForeignKey(() => SchoolClass, { name: 'fk_inscription_classe_id', onDelete: 'RESTRICT' })
  @Column('integer', { name: 'classe_id', nullable: true })
  classId!: number | null;

  @TextColumn('nom', MAX_NAME_LENGTH)
  lastName!: string;

  @TextColumn('prenom', MAX_NAME_LENGTH)
  firstName!: string;

  @TextColumn('id_siecle', MAX_SIECLE_ID_LENGTH, NULLABLE)
  siecleId!: string | null;

  @InstantColumn('inscrit_le')
  enrolledAt!: number;

  @InstantColumn('premiere_connexion_le', NULLABLE)
  firstSignInAt!: number | null;
}
