import { Injectable } from '@nestjs/common';
import { In, IsNull, MoreThan, type EntityManager } from 'typeorm';
import { DAY, digest, groupBy, truncate } from '../../basics';
import { Database, inChunks, insertRows, placeholders } from '../../platform';
import type { Person } from '../../sessions';
import { isAwaited, isLocal, isPresent, type Changes, type Draft } from '../model';
import { inClassOrder } from '../store/roster.service';
import { MAX_ROLE_LENGTH, WaitingPupil } from './waiting-pupil.entity';

const KEPT_FOR = 30 * DAY;

const live = () => ({ expiresAt: MoreThan(Date.now()) });

/** Whether nothing need be asked of the teacher: the ENT gave their role and their whole name. */
export const isPlainPupil = ({ isPupil, lastName, firstName, isUnplaced }: WaitingPupil) =>
  !!(isPupil && lastName && firstName && !isUnplaced);

/**
 * Stands for who waits under a login. A form carries it, since another child may try that login before the teacher
 * answers. With `answer`, it stands for that answer about them.
 */
export function stampOf({ key, lastName, firstName, className }: WaitingPupil, answer = ''): string {
  return digest(JSON.stringify([key, lastName, firstName, className, answer])).slice(0, 16);
}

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

  /** Takes off the list those whom these changes let in. Another child under the same login goes on waiting. */
  dropAwaited(tx: EntityManager, works: { draft: Draft; changes: Changes }[]): Promise<void> {
    const listed = works.flatMap(({ draft, changes }) =>
      changes.enrolments.flatMap(({ after: pupil }) =>
        pupil?.loginKey && isPresent(pupil) && !isLocal(pupil) ? { draft, pupil } : [],
      ),
    );
    return inChunks(listed, async (chunk) => {
      const attempts = await tx.query<WaitingPupil[]>(
        `SELECT cle AS \`key\`, uai, nom AS lastName, prenom AS firstName, classe AS className
         FROM eleve_attente WHERE cle IN (${placeholders(chunk)}) AND role_refuse IS NULL`,
        chunk.map(({ pupil }) => pupil.loginKey),
      );
      const awaited = attempts.filter((attempt) => {
        const found = chunk.find(({ pupil }) => pupil.uai === attempt.uai && pupil.loginKey === attempt.key);
        return found && isAwaited(found.draft, found.pupil, attempt, found.draft.now);
      });
      for (const [uai, atSchool] of groupBy(awaited, (attempt) => attempt.uai)) {
        const keys = atSchool.map(({ key }) => key);
        await this.drop(tx, uai, keys);
      }
    });
  }
}
