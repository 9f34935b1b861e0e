import { Injectable } from '@nestjs/common';
import { In, IsNull, MoreThan, type EntityManager } from 'typeorm';
import {
  DAY,
  groupBy,
  isConfirmed,
  isLocal,
  isPresent,
  judgeListing,
  judgeSignIn,
  truncate,
  type EnrolledPupil,
} from '../../../basics';
import { Database, inChunks, insertRows, placeholders } from '../../../platform';
import type { Person } from '../../../sessions';
import { inClassOrder } from '../store/roster.service';
import { claimOf } from './confirmation';
import { MAX_ROLE_LENGTH, WaitingPupil } from './waiting-pupil.entity';

const KEPT_FOR = 30 * DAY;

const live = () => ({ expiresAt: MoreThan(Date.now()) });

/** Whether nothing need be asked of the teacher: the ENT gave their role and their whole name. */
export const isPlainPupil = ({ isPupil, lastName, firstName, isUnplaced }: WaitingPupil) =>
  !!(isPupil && lastName && firstName && !isUnplaced);

/** The latest sign-in of each login that a school did not let in. */
@Injectable()
export class WaitingListService {
  constructor(private readonly db: Database) {}

  record(person: Person, uais: string[], refusedRole?: string): Promise<void> {
    const { key, origin, login, role, lastName = '', firstName = '', className = '' } = person;
    const seenAt = Date.now();
    const attempt = {
      lastName,
      firstName,
      className,
      isPupil: role === 'pupil',
      refusedRole: refusedRole === undefined ? null : truncate(refusedRole, MAX_ROLE_LENGTH),
      seenAt,
      expiresAt: seenAt + KEPT_FOR,
    };
    const entries = uais.map((uai) => ({
      key,
      uai,
      origin,
      login,
      isUnplaced: !person.uais.includes(uai),
      ...attempt,
    }));
    const overwritten = ['isUnplaced', ...Object.keys(attempt)] as (keyof WaitingPupil)[];
    return this.db.write((manager) => insertRows(manager, WaitingPupil, entries, overwritten));
  }

  /** Those who wait. */
  async at(uai: string, manager = this.db.manager): Promise<WaitingPupil[]> {
    return (await this.attemptsAt(uai, manager)).filter(({ refusedRole }) => refusedRole === null);
  }

  /** Those who wait, and those who were refused. */
  async attemptsAt(uai: string, manager = this.db.manager): Promise<WaitingPupil[]> {
    return (await manager.findBy(WaitingPupil, { uai, ...live() })).sort(inClassOrder);
  }

  find(uai: string, key: string, manager = this.db.manager): Promise<WaitingPupil | null> {
    return manager.findOneBy(WaitingPupil, { uai, key, refusedRole: IsNull(), ...live() });
  }

  async dismiss(uai: string, key: string): Promise<void> {
    await this.db.write((manager) => this.drop(manager, uai, [key]));
  }

  drop(manager: EntityManager, uai: string, keys: string[]): Promise<void> {
    return inChunks(keys, (chunk) => manager.delete(WaitingPupil, { uai, key: In(chunk) }));
  }

  /** Takes off the list those whom these enrolments let in. Another child under the same login goes on waiting. */
  dropExpected(tx: EntityManager, pupils: EnrolledPupil[]): Promise<void> {
    const expected = pupils.filter((pupil) => pupil.loginKey && isPresent(pupil) && !isLocal(pupil));
    return inChunks(expected, async (chunk) => {
      const entries = await tx.query<WaitingPupil[]>(
        `SELECT cle AS \`key\`, uai, nom AS lastName, prenom AS firstName, classe AS className
         FROM eleve_attente WHERE cle IN (${placeholders(chunk)}) AND role_refuse IS NULL`,
        chunk.map(({ loginKey }) => loginKey),
      );
      const done = entries.filter((entry) => {
        const pupil = chunk.find(({ uai, loginKey }) => uai === entry.uai && loginKey === entry.key);
        const claim = claimOf(entry);
        return (
          pupil && (isConfirmed(pupil) ? judgeSignIn([pupil], claim) : judgeListing(pupil, claim)).verdict === 'same'
        );
      });
      for (const [uai, atSchool] of groupBy(done, (entry) => entry.uai))
        await this.drop(
          tx,
          uai,
          atSchool.map(({ key }) => key),
        );
    });
  }
}
