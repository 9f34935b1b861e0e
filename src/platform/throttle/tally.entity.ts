import { Column, Entity } from 'typeorm';
import { DIGEST_LENGTH, ExpiryColumn, KeyColumn } from '../database/columns';

@Entity('limite')
export class Tally {
  /** A keyed hash: what people type as a login is sometimes their password. */
  @KeyColumn('cle', DIGEST_LENGTH)
  key!: string;

  @Column('integer', { name: 'essais' })
  count!: number;

  @ExpiryColumn('limite')
  expiresAt!: number;
}
