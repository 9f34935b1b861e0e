import { Column, Entity, ForeignKey, Index } from 'typeorm';
import { DAY } from '../../basics';
import { School, SchoolClass } from '../../establishments';
import { ID_LENGTH, InstantColumn, KeyColumn, NULLABLE, type Settings } from '../../platform';
import { EnrolmentDetails } from './enrolment.entity';
import { Pupil } from './pupil.entity';

/** An enrolment that Labomep must not see: the pupil has left, or is listed but not confirmed. It names its login. */
@Entity('inscription_inactive')
@Index('ix_inscription_inactive_cle', ['key'])
export class InactiveEnrolment extends EnrolmentDetails {
  @ForeignKey(() => Pupil, { name: 'fk_inscription_inactive_eleve_id', onDelete: 'CASCADE' })
  @KeyColumn('eleve_id', ID_LENGTH)
  pupilId!: string;

  @Index('ix_inscription_inactive_uai')
  @ForeignKey(() => School, { name: 'fk_inscription_inactive_uai', onDelete: 'RESTRICT' })
  @KeyColumn('uai', 8)
  uai!: string;

  @Index('ix_inscription_inactive_classe_id')
  @ForeignKey(() => SchoolClass, { name: 'fk_inscription_inactive_classe_id', onDelete: 'RESTRICT' })
  @Column('integer', { name: 'classe_id', nullable: true })
  classId!: number | null;

  /** False while the school has only listed the login of another school's pupil. */
  @Column('boolean', { name: 'confirmee' })
  confirmed!: boolean;

  /** The pupil was asked, and said that this is not their school. */
  @Column('boolean', { name: 'refusee' })
  declined!: boolean;

  /** The school says that the login has gone to another child than the one whose account it opens. */
  @Column('boolean', { name: 'autre_enfant' })
  anotherChild!: boolean;

  @InstantColumn('parti_le', NULLABLE)
  leftAt!: number | null;

  @Index('ix_inscription_inactive_purge_le')
  @InstantColumn('purge_le', NULLABLE)
  purgeAt!: number | null;
}

export function departureDates({ retentionDays }: Settings): { leftAt: number; purgeAt: number } {
  const leftAt = Date.now();
  return { leftAt, purgeAt: leftAt + retentionDays * DAY };
}
