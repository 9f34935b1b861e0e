import { Column, Entity, ForeignKey, Index } from 'typeorm';
import {
  MAX_KEY_LENGTH,
  MAX_LOGIN_LENGTH,
  MAX_NAME_LENGTH,
  MAX_ORIGIN_LENGTH,
  MAX_SIECLE_ID_LENGTH,
} from '../../basics';
import { School, SchoolClass } from '../../establishments';
import { ID_LENGTH, InstantColumn, KeyColumn, NULLABLE, TextColumn } from '../../platform';
import { Pupil } from './pupil.entity';

/** A pupil as one school knows them. */
export abstract class EnrolmentDetails {
  @TextColumn('nom', MAX_NAME_LENGTH)
  lastName!: string;

  @TextColumn('prenom', MAX_NAME_LENGTH)
  firstName!: string;

  @TextColumn('id_siecle', MAX_SIECLE_ID_LENGTH, NULLABLE)
  siecleId!: string | null;

  @InstantColumn('inscrit_le')
  enrolledAt!: number;

  @InstantColumn('premiere_connexion_le', NULLABLE)
  firstSignInAt!: number | null;

  /** The first of that day. */
  @InstantColumn('derniere_connexion_le', NULLABLE)
  lastSignInAt!: number | null;

  /** When a file, or the ENT, last said that they were here. Null for a pupil only ever added by hand. */
  @InstantColumn('liste_le', NULLABLE)
  listedAt!: number | null;

  /** The latest sign of them, of any kind. */
  @InstantColumn('vu_le', NULLABLE)
  seenAt!: number | null;

  // The login that this school knows them by, where it may not be the account's latest.

  @TextColumn('ent_id', MAX_ORIGIN_LENGTH, NULLABLE)
  origin!: string | null;

  @TextColumn('login', MAX_LOGIN_LENGTH, NULLABLE)
  login!: string | null;

  @TextColumn('cle', MAX_KEY_LENGTH, NULLABLE)
  key!: string | null;
}

/** Labomep reads this table: a row means that the pupil is at that school now. */
@Entity('inscription')
@Index('ix_inscription_cle', ['key'])
export class Enrolment extends EnrolmentDetails {
  @ForeignKey(() => Pupil, { name: 'fk_inscription_eleve_id', onDelete: 'CASCADE' })
  @KeyColumn('eleve_id', ID_LENGTH)
  pupilId!: string;

  @Index('ix_inscription_uai')
  @ForeignKey(() => School, { name: 'fk_inscription_uai', onDelete: 'RESTRICT' })
  @KeyColumn('uai', 8)
  uai!: string;

  @Index('ix_inscription_classe_id')
  @ForeignKey(() => SchoolClass, { name: 'fk_inscription_classe_id', onDelete: 'RESTRICT' })
  @Column('integer', { name: 'classe_id', nullable: true })
  classId!: number | null;
}
