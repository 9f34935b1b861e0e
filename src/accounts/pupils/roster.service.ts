import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database';
import { Refusal } from '../../platform/errors';
import { ACCOUNT_REFUSALS } from '../refusals';
import type { PupilKind } from './pupil.entity';

export interface PupilDetails {
  lastName: string;
  firstName: string;
  className: string;
}

export interface EnrolledPupil extends PupilDetails {
  id: string;
  kind: PupilKind;
  origin: string | null;
  login: string;
  loginKey: string;
  sealedPassword: string | null;
  siecleId: string | null;
  firstSignInAt: number | null;
}

const ENROLLED = `
  SELECT e.id, e.type AS kind, e.ent_id AS origin, e.login, e.cle AS loginKey, e.mot_de_passe AS sealedPassword,
         i.nom AS lastName, i.prenom AS firstName, COALESCE(c.nom, '') AS className, i.id_siecle AS siecleId,
         i.premiere_connexion_le AS firstSignInAt
  FROM inscription i JOIN eleve e ON e.id = i.eleve_id LEFT JOIN classe c ON c.id = i.classe_id
  WHERE i.uai = ?`;

const french = new Intl.Collator('fr', { numeric: true });

export function inClassOrder(left: PupilDetails, right: PupilDetails): number {
  return (
    french.compare(left.className, right.className) ||
    french.compare(left.lastName, right.lastName) ||
    french.compare(left.firstName, right.firstName)
  );
}

export const classNamesOf = (pupils: PupilDetails[]) =>
  [...new Set(pupils.map(({ className }) => className))].filter(Boolean).sort(french.compare);

/** Reads a school's pupils, as that school knows them. */
@Injectable()
export class RosterService {
  constructor(private readonly db: Database) {}

  of(uai: string, manager = this.db.manager): Promise<EnrolledPupil[]> {
    return manager.query(ENROLLED, [uai]);
  }

  /** Those enrolled at that instant who have never signed in here, and whose removal would delete no result. */
  unused(uai: string, enrolledAt: number, manager = this.db.manager): Promise<EnrolledPupil[]> {
    return manager.query(
      `${ENROLLED} AND i.inscrit_le = ? AND i.premiere_connexion_le IS NULL AND (
         NOT EXISTS (SELECT 1 FROM resultat r WHERE r.eleve_id = e.id)
         OR EXISTS (SELECT 1 FROM inscription other WHERE other.eleve_id = e.id AND other.uai <> i.uai))`,
      [uai, enrolledAt],
    );
  }

  async require(uai: string, id: string, manager = this.db.manager): Promise<EnrolledPupil> {
    const [pupil] = await manager.query<EnrolledPupil[]>(`${ENROLLED} AND i.eleve_id = ?`, [uai, id]);
    if (!pupil) throw new Refusal(ACCOUNT_REFUSALS.PUPIL_NOT_FOUND);
    return pupil;
  }
}
