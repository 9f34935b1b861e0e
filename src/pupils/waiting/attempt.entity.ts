import { Column, Entity, Index } from 'typeorm';
import { MAX_CLASS_LENGTH, MAX_KEY_LENGTH, MAX_LOGIN_LENGTH, MAX_NAME_LENGTH, MAX_ORIGIN_LENGTH } from '../../basics';
import { ExpiryColumn, InstantColumn, KeyColumn, NULLABLE, TextColumn } from '../../platform';

export const MAX_ROLE_LENGTH = 100;

/**
 * The latest sign-in of a login that a school did not let in. The person waits, or was refused for their
 * role. A name or a class that the ENT did not send is empty.
 */
@Entity('eleve_attente')
export class Attempt {
  @KeyColumn('cle', MAX_KEY_LENGTH)
  key!: string;

  @Index('ix_eleve_attente_uai')
  @KeyColumn('uai', 8)
  uai!: string;

  @TextColumn('ent_id', MAX_ORIGIN_LENGTH)
  origin!: string;

  @TextColumn('login', MAX_LOGIN_LENGTH)
  login!: string;

  @TextColumn('nom', MAX_NAME_LENGTH)
  lastName!: string;

  @TextColumn('prenom', MAX_NAME_LENGTH)
  firstName!: string;

  @TextColumn('classe', MAX_CLASS_LENGTH)
  className!: string;

  /** Whether the ENT called them a pupil. Otherwise they may be a teacher, or a parent. */
  @Column('boolean', { name: 'dit_eleve', nullable: true })
  isPupil!: boolean | null;

  /** The ENT did not name this school. The school hears of the attempt only because it has the login. */
  @Column('boolean', { name: 'hors_etablissement', nullable: true })
  isUnplaced!: boolean | null;

  /**
   * Null for someone who waits. For someone who was refused, it is the role that the ENT gave, or an empty text if
   * their login matched no pattern.
   */
  @TextColumn('role_refuse', MAX_ROLE_LENGTH, NULLABLE)
  refusedRole!: string | null;

  @InstantColumn('vu_le')
  seenAt!: number;

  @ExpiryColumn('eleve_attente')
  expiresAt!: number;
}
