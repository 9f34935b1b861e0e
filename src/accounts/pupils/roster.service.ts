import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { groupBy, Refusal } from '../../basics';
import { Database, inChunks } from '../../platform';
import { ACCOUNT_REFUSALS } from '../refusals';
import { ENROLLED_WHERE, type EnrolledPupil, type PupilDetails } from './enrolled-pupil';
import { Enrolment } from './enrolment.entity';
import { Result } from './result.entity';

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
    return manager.query(`${ENROLLED_WHERE} i.uai = ?`, [uai]);
  }

  /** Those enrolled at that instant who have never signed in here, and whose removal would delete no result. */
  unused(uai: string, enrolledAt: number, manager = this.db.manager): Promise<EnrolledPupil[]> {
    return manager.query(
      `${ENROLLED_WHERE} i.uai = ? AND i.inscrit_le = ? AND i.premiere_connexion_le IS NULL AND (
         NOT EXISTS (SELECT 1 FROM resultat r WHERE r.eleve_id = e.id)
         OR EXISTS (SELECT 1 FROM inscription other WHERE other.eleve_id = e.id AND other.uai <> i.uai))`,
      [uai, enrolledAt],
    );
  }

  async require(uai: string, id: string, manager = this.db.manager): Promise<EnrolledPupil> {
    const [pupil] = await manager.query<EnrolledPupil[]>(`${ENROLLED_WHERE} i.uai = ? AND i.eleve_id = ?`, [uai, id]);
    if (!pupil) throw new Refusal(ACCOUNT_REFUSALS.PUPIL_NOT_FOUND);
    return pupil;
  }

  /** The results that would go with these pupils, latest first: none of a pupil whom another school has. */
  async resultsAtStake(ids: string[], manager = this.db.manager): Promise<Result[]> {
    const results: Result[][] = [];
    await inChunks(ids, async (chunk) => {
      const schools = groupBy(await manager.findBy(Enrolment, { pupilId: In(chunk) }), ({ pupilId }) => pupilId);
      const pupilId = In(chunk.filter((id) => schools.get(id)?.length === 1));
      results.push(await manager.find(Result, { where: { pupilId }, order: { obtainedAt: 'DESC' } }));
    });
    return results.flat();
  }
}
