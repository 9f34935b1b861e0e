import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import {
  fold,
  idsOf,
  isConfirmed,
  isLocal,
  isPresent,
  Refusal,
  type EnrolledPupil,
  type PupilDetails,
} from '../../basics';
import { Database, findInChunks, folded, placeholders } from '../../platform';
import { ACCOUNT_REFUSALS } from '../refusals';
import { ACTIVE_WHERE, INACTIVE_WHERE, pupilsWhere } from './pupil-queries';
import { Result } from './result.entity';

const SEARCH_WORDS = 8;
const UNSEEN = 'COALESCE(i.vu_le, i.inscrit_le) < ?';

export const frenchOrder = new Intl.Collator('fr', { numeric: true });

export function inClassOrder(left: PupilDetails, right: PupilDetails): number {
  return (
    frenchOrder.compare(left.className, right.className) ||
    frenchOrder.compare(left.lastName, right.lastName) ||
    frenchOrder.compare(left.firstName, right.firstName)
  );
}

/** Each part that is set narrows a school's pupils. */
export interface PupilFilter {
  /** Empty for those who have no class. */
  className?: string;
  /** Words to find in the name, class or login, whatever their accents and case. */
  search?: string;
  noSignInSince?: number;
}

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

  /** Leavers included. */
  matching(
    uai: string,
    { className, search = '', noSignInSince }: PupilFilter,
    manager = this.db.manager,
  ): Promise<EnrolledPupil[]> {
    const conditions: [sql: string, ...values: unknown[]][] = [['i.uai = ?', uai]];
    if (className !== undefined) conditions.push(className ? ['c.nom = ?', className] : ['i.classe_id IS NULL']);
    if (noSignInSince) conditions.push(['COALESCE(i.derniere_connexion_le, 0) < ?', noSignInSince]);
    const text = folded(manager, `CONCAT_WS(' ', i.nom, i.prenom, c.nom, COALESCE(i.login, e.login))`);
    for (const word of fold(search).split(' ').filter(Boolean).slice(0, SEARCH_WORDS))
      conditions.push([`${text} LIKE ?`, `%${word}%`]);
    return pupilsWhere(
      manager,
      conditions.map(([sql]) => sql).join(' AND '),
      conditions.flatMap(([, ...values]) => values),
    );
  }

  /** Those in the school's lists, in class order. */
  async find(uai: string, filter: PupilFilter): Promise<EnrolledPupil[]> {
    return (await this.matching(uai, filter)).filter(isPresent).sort(inClassOrder);
  }

  /** A few ENT pupils, to tell what the school's logins look like, and those who have one of these last names. */
  async sample(uai: string, lastNames: string[]): Promise<EnrolledPupil[]> {
    const { manager } = this.db;
    const condition = `${ACTIVE_WHERE} i.uai = ? AND e.type = 'ent'`;
    const some = await manager.query<EnrolledPupil[]>(`${condition} LIMIT 50`, [uai]);
    const named = await findInChunks(lastNames, (names) =>
      manager.query<EnrolledPupil[]>(`${condition} AND ${folded(manager, 'i.nom')} IN (${placeholders(names)})`, [
        uai,
        ...names.map(fold),
      ]),
    );
    return [...new Map([...some, ...named].map((pupil) => [pupil.id, pupil])).values()];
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
