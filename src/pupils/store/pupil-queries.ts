import type { EntityManager } from 'typeorm';
import type { Names, PupilDetails } from '../../basics';
import { findInChunks, placeholders } from '../../platform';
import type { Enrolment } from '../model';

const SELECT = `
  SELECT s.id AS enrolmentId, s.version, s.eleve_id AS id, s.uai, e.type AS kind, e.mot_de_passe AS sealedPassword,
         s.etat AS state, s.etat_avant_depart AS leftFrom, s.parti_le AS leftAt, s.purge_le AS purgeAt,
         s.fusion_dans AS mergedInto, s.ent_id AS origin, s.login, s.cle AS loginKey, s.id_siecle AS siecleId,
         s.nom AS lastName, s.prenom AS firstName, COALESCE(c.nom, '') AS className,
         s.groupes AS \`groups\`, s.groupes_choisis AS chosenGroups,
         s.identite AS reference, s.autres_noms AS aliases, s.comptes_distincts AS distinctFrom,
         s.confiance_jusqu_au AS trustedUntil,
         s.inscrit_le AS since, s.premiere_connexion_le AS firstSignInAt, s.derniere_connexion_le AS lastSignInAt,
         s.liste_le AS listedAt, s.vu_le AS seenAt
  FROM scolarite s JOIN eleve e ON e.id = s.eleve_id LEFT JOIN classe c ON c.id = s.classe_id WHERE`;

/** Every enrolment, in any state, that meets a condition on itself (`s`), its account (`e`) or its class (`c`). */
export async function pupilsWhere(manager: EntityManager, condition: string, values: unknown[]) {
  const pupils = await manager.query<Enrolment[]>(`${SELECT} ${condition}`, values);
  for (const pupil of pupils) {
    const stored = pupil as unknown as Record<
      'reference' | 'aliases' | 'distinctFrom' | 'groups' | 'chosenGroups',
      string | null
    >;
    pupil.reference = stored.reference ? (JSON.parse(stored.reference) as PupilDetails) : null;
    pupil.aliases = stored.aliases ? (JSON.parse(stored.aliases) as Names[]) : [];
    pupil.distinctFrom = stored.distinctFrom ? (JSON.parse(stored.distinctFrom) as string[]) : [];
    pupil.groups = stored.groups ? (JSON.parse(stored.groups) as string[]) : [];
    pupil.chosenGroups = stored.chosenGroups ? (JSON.parse(stored.chosenGroups) as string[]) : [];
  }
  return pupils;
}

const pupilsAmong = (column: string) => (manager: EntityManager, values: Iterable<string>) =>
  findInChunks([...new Set(values)], (chunk) => pupilsWhere(manager, `${column} IN (${placeholders(chunk)})`, chunk));

// In every school at once.
export const enrolmentsOfAccounts = pupilsAmong('s.eleve_id');
export const enrolmentsWithKeys = pupilsAmong('s.cle');

export const otherSchoolsEnrolments = (manager: EntityManager, uai: string, ids: string[]) =>
  findInChunks(ids, (chunk) =>
    pupilsWhere(manager, `s.eleve_id IN (${placeholders(chunk)}) AND s.uai <> ?`, [...chunk, uai]),
  );

/** How many results each of these accounts has, if it has any. */
export async function countResults(manager: EntityManager, ids: string[]): Promise<Map<string, number>> {
  const rows = await findInChunks(ids, (chunk) =>
    manager.query<{ id: string; results: number }[]>(
      `SELECT eleve_id AS id, COUNT(*) AS results FROM resultat WHERE eleve_id IN (${placeholders(chunk)}) GROUP BY eleve_id`,
      chunk,
    ),
  );
  return new Map(rows.map(({ id, results }) => [id, results]));
}
