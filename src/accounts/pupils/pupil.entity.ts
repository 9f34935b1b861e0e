import { Entity, Index } from 'typeorm';
import { MAX_KEY_LENGTH, MAX_LOGIN_LENGTH, MAX_ORIGIN_LENGTH, type PupilDetails, type PupilKind } from '../../basics';
import { ID_LENGTH, JsonColumn, KeyColumn, NULLABLE, TextColumn } from '../../platform';

/** The account alone. Names and class belong to each school's enrolment, so that no school edits another's list. */
@Entity('eleve')
export class Pupil {
  @KeyColumn('id', ID_LENGTH)
  id!: string;

  @TextColumn('type', 10)
  kind!: PupilKind;

  @TextColumn('ent_id', MAX_ORIGIN_LENGTH, NULLABLE)
  origin!: string | null;

  @TextColumn('login', MAX_LOGIN_LENGTH)
  login!: string;

  @Index('ix_eleve_cle', { unique: true })
  @TextColumn('cle', MAX_KEY_LENGTH)
  key!: string;

  /** Encrypted rather than hashed: the connector chose it, and teachers print it again. Null for ENT accounts. */
  @TextColumn('mot_de_passe', 100, NULLABLE)
  sealedPassword!: string | null;

  /** Only while nothing but a listing keeps the account: who its last school said that it was. */
  @JsonColumn('dernier_titulaire', NULLABLE)
  lastHolder?: PupilDetails | null;
}
