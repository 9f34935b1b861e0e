import { Entity, ForeignKey, Index } from 'typeorm';
import { MAX_KEY_LENGTH, MAX_LOGIN_LENGTH, MAX_ORIGIN_LENGTH } from '../basics';
import { ID_LENGTH, InstantColumn, KeyColumn, NULLABLE, TextColumn } from '../platform';
import { Teacher } from './teacher.entity';

/** An ENT login, and the one account that it opens. */
@Entity('professeur_ent')
export class TeacherLink {
  @KeyColumn('cle', MAX_KEY_LENGTH)
  key!: string;

  @Index('ix_professeur_ent_professeur_id')
  @ForeignKey(() => Teacher, { name: 'fk_professeur_ent_professeur_id', onDelete: 'CASCADE' })
  @TextColumn('professeur_id', ID_LENGTH)
  teacherId!: string;

  @TextColumn('ent_id', MAX_ORIGIN_LENGTH)
  origin!: string;

  @TextColumn('login', MAX_LOGIN_LENGTH)
  login!: string;

  /** The UAIs that the ENT named when the teacher last chose their schools, sorted. */
  @TextColumn('etablissements_vus', 200, NULLABLE)
  schoolsSeen!: string | null;

  @InstantColumn('lie_le')
  linkedAt!: number;
}
