import { Column, Entity, ForeignKey, Index, PrimaryGeneratedColumn } from 'typeorm';
import { MAX_CLASS_LENGTH } from '../../basics';
import { School } from '../../establishments';
import { InstantColumn, TextColumn } from '../../platform';

@Entity('groupe')
@Index('ix_groupe_uai_nom', ['uai', 'name'], { unique: true })
export class Group {
  @PrimaryGeneratedColumn()
  id!: number;

  @ForeignKey(() => School, { name: 'fk_groupe_uai', onDelete: 'RESTRICT' })
  @TextColumn('uai', 8)
  uai!: string;

  @TextColumn('nom', MAX_CLASS_LENGTH)
  name!: string;

  /** A teacher made it, so no file or ENT puts anyone in it. */
  @Column('boolean', { name: 'fait_main' })
  isHandMade!: boolean;

  /** Some instant of the latest school year in which a pupil joined it, or a file named it. */
  @InstantColumn('rempli_le')
  filledAt!: number;
}
