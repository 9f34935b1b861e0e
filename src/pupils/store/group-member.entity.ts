import { Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { ID_LENGTH, KeyColumn } from '../../platform';
import { Pupil } from './pupil.entity';
import { Group } from './group.entity';

/** For Labomep: a copy of the groups of the enrolled pupils. */
@Entity('inscription_groupe')
export class GroupMember {
  @ForeignKey(() => Pupil, { name: 'fk_inscription_groupe_eleve_id', onDelete: 'CASCADE' })
  @KeyColumn('eleve_id', ID_LENGTH)
  pupilId!: string;

  @Index('ix_inscription_groupe_groupe_id')
  @ForeignKey(() => Group, { name: 'fk_inscription_groupe_groupe_id', onDelete: 'CASCADE' })
  @PrimaryColumn('integer', { name: 'groupe_id' })
  groupId!: number;
}
