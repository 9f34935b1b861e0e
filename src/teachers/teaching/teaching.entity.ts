import { Column, Entity, ForeignKey, Index, PrimaryGeneratedColumn } from 'typeorm';
import { SchoolClass } from '../../establishments';
import { ID_LENGTH, TextColumn } from '../../platform';
import { Group } from '../../pupils';
import { Teacher } from '../teacher.entity';

/** One of a teacher's own classes or groups. It decides what they see first, and gives no right. */
@Entity('enseignement')
@Index('ix_enseignement_professeur_id_classe_id', ['teacherId', 'classId'], { unique: true })
@Index('ix_enseignement_professeur_id_groupe_id', ['teacherId', 'groupId'], { unique: true })
export class Teaching {
  @PrimaryGeneratedColumn()
  id!: number;

  @ForeignKey(() => Teacher, { name: 'fk_enseignement_professeur_id', onDelete: 'CASCADE' })
  @TextColumn('professeur_id', ID_LENGTH)
  teacherId!: string;

  @Index('ix_enseignement_classe_id')
  @ForeignKey(() => SchoolClass, { name: 'fk_enseignement_classe_id', onDelete: 'CASCADE' })
  @Column('integer', { name: 'classe_id', nullable: true })
  classId!: number | null;

  @Index('ix_enseignement_groupe_id')
  @ForeignKey(() => Group, { name: 'fk_enseignement_groupe_id', onDelete: 'CASCADE' })
  @Column('integer', { name: 'groupe_id', nullable: true })
  groupId!: number | null;

  /** By the teacher. The ENT replaces only the others. */
  @Column('boolean', { name: 'choisi' })
  isChosen!: boolean;
}
