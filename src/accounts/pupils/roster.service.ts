import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { idsOf, isConfirmed, isLocal, isPresent, Refusal, type EnrolledPupil, type PupilDetails } from '../../basics';
import { Database, findInChunks, placeholders } from '../../platform';
import { ACCOUNT_REFUSALS } from '../refusals';
import { INACTIVE_WHERE, pupilsWhere } from './pupil-queries';
import { Result } from './result.entity';

const UNSEEN = 'COALESCE(i.vu_le, i.inscrit_le) < ?';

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

  async of(uai: string, manager = this.db.manager): Promise<EnrolledPupil[]> {
    return (await this.withLeavers(uai, manager)).filter(isPresent);
  }

  withLeavers(uai: string, manager = this.db.manager): Promise<EnrolledPupil[]> {
    return pupilsWhere(manager, 'i.uai = ?', [uai]);
  }

  /** Those who have left, and can still be restored. */
  leavers(uai: string, manager = this.db.manager): Promise<EnrolledPupil[]> {
    return manager.query(`${INACTIVE_WHERE} i.uai = ? AND i.parti_le IS NOT NULL`, [uai]);
  }

  /** When those who can still be restored left. */
  async departureTimes(uai: string): Promise<number[]> {
    const rows = await this.db.manager.query<{ leftAt: number }[]>(
      'SELECT DISTINCT parti_le AS leftAt FROM inscription_inactive WHERE uai = ? AND parti_le IS NOT NULL',
      [uai],
    );
    return rows.map(({ leftAt }) => leftAt);
  }

  /** Leavers included. Any other school's pupil is left out. */
  byIds(uai: string, ids: string[], manager = this.db.manager): Promise<EnrolledPupil[]> {
    return findInChunks([...new Set(ids)], (chunk) =>
      pupilsWhere(manager, `i.uai = ? AND i.eleve_id IN (${placeholders(chunk)})`, [uai, ...chunk]),
    );
  }

  async require(uai: string, id: string, manager = this.db.manager): Promise<EnrolledPupil> {
    const pupil = (await this.byIds(uai, [id], manager)).find(isPresent);
    if (!pupil) throw new Refusal(ACCOUNT_REFUSALS.PUPIL_NOT_FOUND);
    return pupil;
  }

  /** Those enrolled at that instant whom no later file has listed, who have never signed in here, and risk no result. */
  async unused(uai: string, enrolledAt: number, manager = this.db.manager): Promise<EnrolledPupil[]> {
    const condition =
      'i.uai = ? AND i.inscrit_le = ? AND i.liste_le = i.inscrit_le AND i.premiere_connexion_le IS NULL';
    const pupils = (await pupilsWhere(manager, condition, [uai, enrolledAt])).filter(isPresent);
    const atStake = await this.resultsAtStake(pupils, manager);
    return pupils.filter(({ id }) => !atStake.has(id));
  }

  async unseenSince(uai: string, instant: number, manager = this.db.manager): Promise<EnrolledPupil[]> {
    return (await pupilsWhere(manager, `i.uai = ? AND ${UNSEEN}`, [uai, instant])).filter(isPresent);
  }

  async schoolsWithUnseen(instant: number): Promise<string[]> {
    const rows = await this.db.manager.query<{ uai: string }[]>(
      `SELECT uai FROM inscription i WHERE ${UNSEEN} UNION SELECT uai FROM inscription_inactive i WHERE parti_le IS NULL AND ${UNSEEN} ORDER BY uai`,
      [instant, instant],
    );
    return rows.map(({ uai }) => uai);
  }

  /**
   * For each of one school's pupils, how many results a purge would delete: none if another school has them. The
   * results of an unconfirmed pupil are not the school's to see.
   */
  async resultsAtStake(pupils: EnrolledPupil[], manager = this.db.manager): Promise<Map<string, number>> {
    const rows = await findInChunks(idsOf(pupils.filter(isConfirmed)), (ids) =>
      manager.query<{ id: string; results: number }[]>(
        `SELECT r.eleve_id AS id, COUNT(*) AS results FROM resultat r WHERE r.eleve_id IN (${placeholders(ids)})
         AND NOT EXISTS (SELECT 1 FROM inscription other WHERE other.eleve_id = r.eleve_id AND other.uai <> ?) GROUP BY r.eleve_id`,
        [...ids, pupils[0]?.uai],
      ),
    );
    return new Map(rows.map(({ id, results }) => [id, results]));
  }

  async countAtStake(pupils: EnrolledPupil[], manager = this.db.manager): Promise<number> {
    return [...(await this.resultsAtStake(pupils, manager)).values()].reduce((sum, results) => sum + results, 0);
  }

  /** Oldest first. Local accounts only, which are never another school's. */
  resultsOfLocal(pupils: EnrolledPupil[]): Promise<Result[]> {
    return findInChunks(idsOf(pupils.filter(isLocal)), (ids) =>
      this.db.manager.find(Result, { where: { pupilId: In(ids) }, order: { obtainedAt: 'ASC' } }),
    );
  }

  async idsWithResults(uai: string, manager = this.db.manager): Promise<string[]> {
    const hasResults = 'i.uai = ? AND EXISTS (SELECT 1 FROM resultat r WHERE r.eleve_id = i.eleve_id)';
    return idsOf((await pupilsWhere(manager, hasResults, [uai])).filter(isConfirmed));
  }
}
