import { Entity, ForeignKey, Index, PrimaryGeneratedColumn } from 'typeorm';
import { MAX_CLASS_LENGTH } from '../basics';
import { TextColumn } from '../platform';
import { School } from './school.entity';

@Entity('classe')
@Index('ix_classe_uai_nom', ['uai', 'name'], { unique: true })
export class SchoolClass {
  @PrimaryGeneratedColumn()
  id!: number;

  @ForeignKey(() => School, { name: 'fk_classe_uai', onDelete: 'RESTRICT' })
  @TextColumn('uai', 8)
  uai!: string;

  @TextColumn('nom', MAX_CLASS_LENGTH)
  name!: string;
}
