import { Injectable } from '@nestjs/common';
import { In, MoreThan, type EntityManager } from 'typeorm';
import { DAY } from '../../basics';
import { Database, inChunks, insertRows } from '../../platform';
import type { Person } from '../../sessions';
import { inClassOrder } from './roster.service';
import { WaitingPupil } from './waiting-pupil.entity';

const KEPT_FOR = 30 * DAY;

/** Whether nothing need be asked of the teacher: the ENT gave their role and their whole name. */
export const isPlainPupil = ({ isPupil, lastName, firstName }: WaitingPupil) => !!(isPupil && lastName && firstName);

@Injectable()
export class WaitingListService {
  constructor(private readonly db: Database) {}

  record({ key, origin, login, role, uais, lastName = '', firstName = '', className = '' }: Person): Promise<void> {
    const seenAt = Date.now();
    const entries = uais.map((uai) => ({
      key,
      uai,
      origin,
      login,
      lastName,
      firstName,
      className,
      isPupil: role === 'pupil',
      seenAt,
      expiresAt: seenAt + KEPT_FOR,
    }));
    return this.db.write((manager) =>
      insertRows(manager, WaitingPupil, entries, [
        'lastName',
        'firstName',
        'className',
        'isPupil',
        'seenAt',
        'expiresAt',
      ]),
    );
  }

  async at(uai: string, manager = this.db.manager): Promise<WaitingPupil[]> {
    return (await manager.findBy(WaitingPupil, { uai, expiresAt: MoreThan(Date.now()) })).sort(inClassOrder);
  }

  async dismiss(uai: string, key: string): Promise<void> {
    await this.db.write((manager) => manager.delete(WaitingPupil, { uai, key }));
  }

  find(uai: string, key: string): Promise<WaitingPupil | null> {
    return this.db.manager.findOneBy(WaitingPupil, { uai, key, expiresAt: MoreThan(Date.now()) });
  }

  /** Takes off the list those whom the school now has. */
  async dropEnrolled(tx: EntityManager, uai: string, keys: Iterable<string>): Promise<void> {
    const enrolled = new Set(keys);
    const done = (await tx.findBy(WaitingPupil, { uai })).map(({ key }) => key).filter((key) => enrolled.has(key));
    await inChunks(done, (chunk) => tx.delete(WaitingPupil, { uai, key: In(chunk) }));
  }
}
