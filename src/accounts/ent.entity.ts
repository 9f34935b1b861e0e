import { Column, Entity } from 'typeorm';
import { KeyColumn, TextColumn } from '../platform/database/columns';
import { MAX_NAME_LENGTH, MAX_ORIGIN_LENGTH, type LoginRealm } from './login-key';

/** An origin as accounts see it: a name and a set of logins. How to reach its CAS server is the Sso module's concern. */
@Entity('ent')
export class Ent implements LoginRealm {
  @KeyColumn('id', MAX_ORIGIN_LENGTH)
  id!: string;

  @TextColumn('nom', MAX_NAME_LENGTH)
  name!: string;

  @Column('boolean', { name: 'casse_sensible' })
  caseSensitive!: boolean;
}
