import type { Names } from '../../basics';
import type { PupilKind } from './pupil.entity';

export interface PupilDetails extends Names {
  className: string;
}

/** A pupil as one school knows them. */
export interface EnrolledPupil extends PupilDetails {
  id: string;
  uai: string;
  kind: PupilKind;
  origin: string | null;
  login: string;
  loginKey: string;
  sealedPassword: string | null;
  siecleId: string | null;
  since: number;
  firstSignInAt: number | null;
}

/** Selects `EnrolledPupil`s; a condition on the account `e` or the enrolment `i` follows. */
export const ENROLLED_WHERE = `
  SELECT e.id, i.uai, e.type AS kind, e.ent_id AS origin, e.login, e.cle AS loginKey, e.mot_de_passe AS sealedPassword,
         i.nom AS lastName, i.prenom AS firstName, COALESCE(c.nom, '') AS className, i.id_siecle AS siecleId,
         i.inscrit_le AS since, i.premiere_connexion_le AS firstSignInAt
  FROM inscription i JOIN eleve e ON e.id = i.eleve_id LEFT JOIN classe c ON c.id = i.classe_id WHERE`;

/** Whether the account has a password of the connector's own. */
export const isLocal = ({ kind }: { kind: PupilKind }) => kind !== 'ent';
