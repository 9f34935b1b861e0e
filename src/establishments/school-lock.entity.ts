import { Entity } from 'typeorm';
import { InstantColumn, KeyColumn } from '../platform';

/**
 * Written by every change to a school's pupils or teachers, which thereby wait for one another. It is not the school's
 * own row, for which an automatic admission would then wait too, through its foreign key.
 */
@Entity('verrou')
export class SchoolLock {
  @KeyColumn('uai', 8)
  uai!: string;

  @InstantColumn('pris_le')
  takenAt!: number;
}
