import { Column, Entity } from 'typeorm';
import { MAX_NAME_LENGTH, MAX_ORIGIN_LENGTH, type KeyedOrigin } from '../basics';
import { JsonColumn, KeyColumn, NULLABLE, TextColumn } from '../platform';

/** What accounts need to know of an origin. How to reach its server is in the Sso module's `OriginConnection`. */
@Entity('ent')
export class Origin implements KeyedOrigin {
  @KeyColumn('id', MAX_ORIGIN_LENGTH)
  id!: string;

  @TextColumn('nom', MAX_NAME_LENGTH)
  name!: string;

  @Column('boolean', { name: 'casse_sensible' })
  caseSensitive!: boolean;

  /** The UAIs, or their first digits, of the schools that it may speak for. Null for all. */
  @JsonColumn('etablissements', NULLABLE)
  schools!: string[] | null;
}
