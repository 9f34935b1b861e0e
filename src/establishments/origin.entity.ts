import { Column, Entity } from 'typeorm';
import { MAX_NAME_LENGTH, MAX_ORIGIN_LENGTH, type KeyedOrigin } from '../basics';
import { JsonColumn, KeyColumn, NULLABLE, TextColumn } from '../platform';

/** An origin as accounts see it: a name and a set of logins. How to reach its CAS server is the Sso module's concern. */
@Entity('ent')
export class Origin implements KeyedOrigin {
  @KeyColumn('id', MAX_ORIGIN_LENGTH)
  id!: string;

  @TextColumn('nom', MAX_NAME_LENGTH)
  name!: string;

  @Column('boolean', { name: 'casse_sensible' })
  caseSensitive!: boolean;

  /** The UAIs, or their first digits, of the schools that it is believed about. Null for all. */
  @JsonColumn('etablissements', NULLABLE)
  schools!: string[] | null;
}
