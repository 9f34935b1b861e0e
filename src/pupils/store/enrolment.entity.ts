import { Column, Entity, ForeignKey, Index } from 'typeorm';
import {
  MAX_KEY_LENGTH,
  MAX_LOGIN_LENGTH,
  MAX_NAME_LENGTH,
  MAX_ORIGIN_LENGTH,
  MAX_SIECLE_ID_LENGTH,
  type Names,
  type PupilDetails,
} from '../../basics';
import { School, SchoolClass } from '../../establishments';
import { ID_LENGTH, InstantColumn, JsonColumn, KeyColumn, NULLABLE, TextColumn } from '../../platform';
import type { EnrolmentState, PresentState } from '../model';
import { Pupil } from './pupil.entity';

/** It is longer than other ids: an enrolment from before version 1.2.0 has its account's id followed by its UAI. */
export const ENROLMENT_ID_LENGTH = ID_LENGTH + 8;

/**
 * How an `Enrolment` is stored. The model's `enrolment.ts` says what each field means. Labomep reads the enrolled ones,
 * through the view `inscription`.
 */
@Entity('scolarite')
@Index('ix_scolarite_eleve_id_uai', ['pupilId', 'uai'], { unique: true })
export class EnrolmentRow {
  @KeyColumn('id', ENROLMENT_ID_LENGTH)
  enrolmentId!: string;

  @Column('integer', { name: 'version' })
  version!: number;

  @ForeignKey(() => Pupil, { name: 'fk_scolarite_eleve_id', onDelete: 'RESTRICT' })
  @TextColumn('eleve_id', ID_LENGTH)
  pupilId!: string;

  @Index('ix_scolarite_uai')
  @ForeignKey(() => School, { name: 'fk_scolarite_uai', onDelete: 'RESTRICT' })
  @TextColumn('uai', 8)
  uai!: string;

  @TextColumn('etat', 11)
  state!: EnrolmentState;

  @TextColumn('etat_avant_depart', 11, NULLABLE)
  leftFrom!: PresentState | null;

  @InstantColumn('parti_le', NULLABLE)
  leftAt!: number | null;

  @Index('ix_scolarite_purge_le')
  @InstantColumn('purge_le', NULLABLE)
  purgeAt!: number | null;

  @TextColumn('fusion_dans', ID_LENGTH, NULLABLE)
  mergedInto!: string | null;

  @TextColumn('ent_id', MAX_ORIGIN_LENGTH, NULLABLE)
  origin!: string | null;

  @TextColumn('login', MAX_LOGIN_LENGTH)
  login!: string;

  @Index('ix_scolarite_cle')
  @TextColumn('cle', MAX_KEY_LENGTH, NULLABLE)
  key!: string | null;

  @TextColumn('id_siecle', MAX_SIECLE_ID_LENGTH, NULLABLE)
  siecleId!: string | null;

  @TextColumn('nom', MAX_NAME_LENGTH)
  lastName!: string;

  @TextColumn('prenom', MAX_NAME_LENGTH)
  firstName!: string;

  @Index('ix_scolarite_classe_id')
  @ForeignKey(() => SchoolClass, { name: 'fk_scolarite_classe_id', onDelete: 'RESTRICT' })
  @Column('integer', { name: 'classe_id', nullable: true })
  classId!: number | null;

  @JsonColumn('groupes', NULLABLE)
  groups!: string[] | null;

  @JsonColumn('groupes_choisis', NULLABLE)
  chosenGroups!: string[] | null;

  @JsonColumn('identite', NULLABLE)
  reference!: PupilDetails | null;

  @JsonColumn('autres_noms', NULLABLE)
  aliases!: Names[] | null;

  @JsonColumn('comptes_distincts', NULLABLE)
  distinctFrom!: string[] | null;

  @InstantColumn('confiance_jusqu_au', NULLABLE)
  trustedUntil!: number | null;

  @InstantColumn('inscrit_le')
  enrolledAt!: number;

  @InstantColumn('premiere_connexion_le', NULLABLE)
  firstSignInAt!: number | null;

  @InstantColumn('derniere_connexion_le', NULLABLE)
  lastSignInAt!: number | null;

  @InstantColumn('liste_le', NULLABLE)
  listedAt!: number | null;

  @InstantColumn('vu_le')
  seenAt!: number;
}
