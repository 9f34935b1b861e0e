import type { EntityManager } from 'typeorm';
import type { EnrolledPupil } from '../../basics';

const select = (table: string, state: string) => `
  SELECT e.id, i.uai, e.type AS kind, COALESCE(i.ent_id, e.ent_id) AS origin, COALESCE(i.login, e.login) AS login,
         COALESCE(i.cle, e.cle) AS loginKey, e.mot_de_passe AS sealedPassword,
         i.nom AS lastName, i.prenom AS firstName, COALESCE(c.nom, '') AS className, i.id_siecle AS siecleId,
         i.inscrit_le AS since, i.premiere_connexion_le AS firstSignInAt, i.derniere_connexion_le AS lastSignInAt,
         i.liste_le AS listedAt, COALESCE(i.vu_le, i.inscrit_le) AS seenAt, ${state}
  FROM ${table} i JOIN eleve e ON e.id = i.eleve_id LEFT JOIN classe c ON c.id = i.classe_id WHERE`;

// Each selects `EnrolledPupil`s; a condition on the account `e`, the enrolment `i` or the class `c` follows.
export const ACTIVE_WHERE = select('inscription', `'confirmed' AS standing, NULL AS leftAt, NULL AS purgeAt`);
export const INACTIVE_WHERE = select(
  'inscription_inactive',
  `CASE WHEN i.confirmee THEN 'confirmed' WHEN i.refusee THEN 'declined' ELSE 'unconfirmed' END AS standing,
   i.parti_le AS leftAt, i.purge_le AS purgeAt`,
);

/** Every enrolment that meets a condition, whether the pupil has left or not. */
export function pupilsWhere(manager: EntityManager, condition: string, values: unknown[]): Promise<EnrolledPupil[]> {
  return manager.query(`${ACTIVE_WHERE} ${condition} UNION ALL ${INACTIVE_WHERE} ${condition}`, [...values, ...values]);
}
