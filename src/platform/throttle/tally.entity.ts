import { Column, Entity } from 'typeorm';
import { DIGEST_LENGTH, ExpiryColumn, KeyColumn } from '../database/columns';

/** How many attempts of one kind were made on one account or recipient. The count starts again when it expires. */
@Entity('limite')
export class Tally {
  /** A keyed hash, because what people type as a login is sometimes their password. */
  @KeyColumn('cle', DIGEST_LENGTH)
  key!: string;

  @Column('integer', { name: 'essais' })
  count!: number;

  @ExpiryColumn('limite')
  expiresAt!: number;
}
