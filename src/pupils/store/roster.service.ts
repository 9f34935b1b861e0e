import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { fold, idsOf, Refusal, schoolYearStart, shownNames, type PupilDetails } from '../../basics';
import { Database, findInChunks, placeholders } from '../../platform';
import { PUPIL_REFUSALS } from '../refusals';
import { groupsOf, hasLeft, isConfirmed, isEnrolled, isLocal, isPresent, type Enrolment } from '../model';
import { countResults, enrolmentsOfAccounts, otherSchoolsEnrolments, pupilsWhere } from './pupil-queries';
import { Result } from './result.entity';

const PRESENT = "s.etat NOT IN ('left', 'merged')";

export const frenchOrder = new Intl.Collator('fr', { numeric: true });

export function inClassOrder(left: PupilDetails, right: PupilDetails): number {
  return (
    frenchOrder.compare(left.className, right.className) ||
    frenchOrder.compare(left.lastName, right.lastName) ||
    frenchOrder.compare(left.firstName, right.firstName)
  );
}

/** Whether each word is in someone's name, class or login, whatever its accents, capitals and spaces. */
export function matchesSearch(search: string): (someone: PupilDetails & { login: string }) => boolean {
  const words = fold(search).split(' ').filter(Boolean);
  return (someone) => {
    if (!words.length) return true;
    const { lastName, firstName } = shownNames(someone);
    const parts = [lastName, firstName, someone.className, someone.login].map((part) => fold(part).replaceAll(' ', ''));
    return words.every((word) => parts.some((part) => part.includes(word)));
  };
}

/** Each part that is set narrows a school's pupils. */
export interface PupilFilter {
  /** Empty for those who have no class. */
  className?: string;
  group?: string;
  search?: string;
  noSignInSince?: number;
}

/** Whom the operator makes leave. Each part that is set narrows them. */
export interface Retirement {
  unseenSince?: number;
  origin?: string;
}

function retiredBy({ unseenSince = Number.MAX_SAFE_INTEGER, origin }: Retirement): [string, (string | number)[]] {
  const condition = `${PRESENT} AND s.vu_le < ?`;
  return origin ? [`${condition} AND s.ent_id = ?`, [unseenSince, origin]] : [condition, [unseenSince]];
}

/** Refuses anyone but a pupil in the school's lists or, with `orLeft`, a leaver. */
export function requirePupil(pupil: Enrolment | undefined, orLeft = false): Enrolment {
  if (pupil && (isPresent(pupil) || (orLeft && hasLeft(pupil)))) return pupil;
  throw new Refusal(PUPIL_REFUSALS.PUPIL_NOT_FOUND);
}

/** Reads a school's pupils, as that school knows them. */
@Injectable()
export class RosterService {
  constructor(private readonly db: Database) {}

  /** Those in the school's lists. */
  of(uai: string, manager = this.db.manager): Promise<Enrolment[]> {
    return pupilsWhere(manager, `s.uai = ? AND ${PRESENT}`, [uai]);
  }

  /** In every state. */
  all(uai: string, manager = this.db.manager): Promise<Enrolment[]> {
    return pupilsWhere(manager, 's.uai = ?', [uai]);
  }

  /** Those who have left, and can still be restored. */
  leavers(uai: string, manager = this.db.manager): Promise<Enrolment[]> {
    return this.inState(uai, 'left', manager);
  }

  inState(uai: string, state: Enrolment['state'], manager = this.db.manager): Promise<Enrolment[]> {
    return pupilsWhere(manager, 's.uai = ? AND s.etat = ?', [uai, state]);
  }

  /** Those in the school's lists, in class order. */
  async find(uai: string, { className, group, search = '', noSignInSince }: PupilFilter): Promise<Enrolment[]> {
    const pupils = await (className === undefined ? this.of(uai) : this.inClass(uai, className));
    return pupils
      .filter((pupil) => isPresent(pupil) && (!noSignInSince || (pupil.lastSignInAt ?? 0) < noSignInSince))
      .filter((pupil) => !group || groupsOf(pupil).includes(group))
      .filter(matchesSearch(search))
      .sort(inClassOrder);
  }

  /** In every state. */
  inClass(uai: string, className: string, manager = this.db.manager): Promise<Enrolment[]> {
    return pupilsWhere(manager, "s.uai = ? AND COALESCE(c.nom, '') = ?", [uai, className]);
  }

  /** The ENT pupils of these schools whose login has not come from this origin during this school year. */
  notHeardFrom(uais: string[], origin: string, manager = this.db.manager): Promise<Enrolment[]> {
    return pupilsWhere(
      manager,
      `s.uai IN (${placeholders(uais)}) AND s.ent_id IS NOT NULL AND s.etat <> 'merged'
       AND (s.ent_id <> ? OR s.cle IS NULL OR s.etat = 'left' OR COALESCE(s.derniere_connexion_le, 0) < ?)`,
      [...uais, origin, schoolYearStart()],
    );
  }

  /** The classes that have pupils. With EXISTS, MariaDB would read every one of those pupils. */
  classesOf(uais: string[], manager = this.db.manager): Promise<{ uai: string; className: string }[]> {
    return manager.query(
      `SELECT uai, nom AS className FROM classe c WHERE uai IN (${placeholders(uais)})
       AND (SELECT 1 FROM scolarite s WHERE s.classe_id = c.id AND ${PRESENT} LIMIT 1) = 1 ORDER BY id`,
      uais,
    );
  }

  /** The groups that teachers made. */
  handMadeGroupsOf(uais: string[], manager = this.db.manager): Promise<{ uai: string; name: string }[]> {
    return manager.query(
      `SELECT uai, nom AS name FROM groupe WHERE uai IN (${placeholders(uais)}) AND fait_main`,
      uais,
    );
  }

  async someLogins(uai: string, origin: string): Promise<string[]> {
    const condition = `s.uai = ? AND s.ent_id = ? AND ${PRESENT} LIMIT 2000`;
    return (await pupilsWhere(this.db.manager, condition, [uai, origin])).map(({ login }) => login);
  }

  /** When those who can still be restored left. */
  async departureTimes(uai: string): Promise<number[]> {
    const rows = await this.db.manager.query<{ leftAt: number }[]>(
      "SELECT DISTINCT parti_le AS leftAt FROM scolarite WHERE uai = ? AND etat = 'left'",
      [uai],
    );
    return rows.map(({ leftAt }) => leftAt);
  }

  /** In every state. Any other school's pupil is left out. */
  async byIds(uai: string, ids: string[], manager = this.db.manager): Promise<Enrolment[]> {
    return (await enrolmentsOfAccounts(manager, ids)).filter((pupil) => pupil.uai === uai);
  }

  /** A pupil in the school's lists or, with `orLeft`, a leaver. */
  async require(uai: string, id: string, orLeft = false): Promise<Enrolment> {
    return requirePupil((await this.byIds(uai, [id]))[0], orLeft);
  }

  /** Those enrolled at that instant whom no later file has listed, who have never signed in here, and risk no result. */
  async unused(uai: string, enrolledAt: number, manager = this.db.manager): Promise<Enrolment[]> {
    const pupils = await pupilsWhere(
      manager,
      `s.uai = ? AND ${PRESENT} AND s.inscrit_le = ? AND s.liste_le = s.inscrit_le AND s.premiere_connexion_le IS NULL`,
      [uai, enrolledAt],
    );
    const atStake = await this.resultsAtStake(pupils, manager);
    return pupils.filter(({ id }) => !atStake.has(id));
  }

  toRetire(uai: string, retirement: Retirement, manager = this.db.manager): Promise<Enrolment[]> {
    const [condition, values] = retiredBy(retirement);
    return pupilsWhere(manager, `s.uai = ? AND ${condition}`, [uai, ...values]);
  }

  async schoolsToRetire(retirement: Retirement): Promise<string[]> {
    const [condition, values] = retiredBy(retirement);
    const rows = await this.db.manager.query<{ uai: string }[]>(
      `SELECT DISTINCT uai FROM scolarite s WHERE ${condition} ORDER BY uai`,
      values,
    );
    return rows.map(({ uai }) => uai);
  }

  /** How many results each pupil has. Those of an unconfirmed pupil are not the school's to see. */
  resultsOf(pupils: Enrolment[], manager = this.db.manager): Promise<Map<string, number>> {
    return countResults(manager, idsOf(pupils.filter(isConfirmed)));
  }

  /** For each of one school's pupils, how many results a purge would delete: none if another school has them. */
  async resultsAtStake(pupils: Enrolment[], manager = this.db.manager): Promise<Map<string, number>> {
    const results = await this.resultsOf(pupils, manager);
    for (const other of await otherSchoolsEnrolments(manager, pupils[0]?.uai ?? '', [...results.keys()]))
      if (isEnrolled(other)) results.delete(other.id);
    return results;
  }

  async countAtStake(pupils: Enrolment[], manager = this.db.manager): Promise<number> {
    return [...(await this.resultsAtStake(pupils, manager)).values()].reduce((sum, results) => sum + results, 0);
  }

  /** Oldest first. Local accounts only, which are never another school's. */
  resultsOfLocal(pupils: Enrolment[]): Promise<Result[]> {
    return findInChunks(idsOf(pupils.filter(isLocal)), (ids) =>
      this.db.manager.find(Result, { where: { pupilId: In(ids) }, order: { obtainedAt: 'ASC' } }),
    );
  }
}
