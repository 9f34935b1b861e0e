import { Entity } from 'typeorm';
import { InstantColumn, KeyColumn } from '../platform';

/**
 * People's changes to a school's pupils or teachers each write this row, so they wait for one another. Locking the
 * school's own row would also make automatic admissions wait, because their foreign key refers to it.
 */
@Entity('verrou')
export class SchoolLock {
  @KeyColumn('uai', 8)
  uai!: string;

  @InstantColumn('pris_le')
  takenAt!: number;
}
