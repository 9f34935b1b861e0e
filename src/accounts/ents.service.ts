import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { insertRows } from '../platform/database/bulk';
import { Database } from '../platform/database/database';
import { CommandError } from '../platform/errors';
import { Ent } from './ent.entity';
import { loginKey } from './login-key';
import { Pupil } from './pupils/pupil.entity';
import { WaitingPupil } from './pupils/waiting/waiting-pupil.entity';
import { SignUp } from './teachers/sign-up/sign-up.entity';
import { TeacherLink } from './teachers/teacher-link.entity';

@Injectable()
export class EntsService {
  constructor(private readonly db: Database) {}

  list(): Promise<Ent[]> {
    return this.db.manager.find(Ent, { order: { id: 'ASC' } });
  }

  async require(id: string, manager = this.db.manager): Promise<Ent> {
    const ent = await manager.findOneBy(Ent, { id });
    if (!ent) throw new CommandError('NOT_FOUND', `no origin "${id}": see \`origin list\``);
    return ent;
  }

  async add(tx: EntityManager, ent: Ent): Promise<void> {
    if (await tx.existsBy(Ent, { id: ent.id })) {
      throw new CommandError('CONFLICT', `origin "${ent.id}" already exists: change it with \`origin set\``);
    }
    await insertRows(tx, Ent, [ent]);
  }

  async change(tx: EntityManager, ent: Ent): Promise<void> {
    const before = await this.require(ent.id, tx);
    await tx.update(Ent, { id: ent.id }, ent);
    if (before.caseSensitive !== ent.caseSensitive) await this.rekey(tx, ent);
  }

  /** Stored keys follow the origin's rule on case, so they change with it. Waiting pupils are listed again at their next try. */
  private async rekey(tx: EntityManager, ent: Ent): Promise<void> {
    await tx.delete(WaitingPupil, { origin: ent.id });
    for (const entity of [Pupil, TeacherLink, SignUp]) {
      const people = await tx.find<{ key: string; login: string; origin: string | null }>(entity, {
        select: { key: true, login: true },
        where: { origin: ent.id },
      });
      if (new Set(people.map(({ login }) => loginKey(ent, login))).size < people.length) {
        throw new CommandError('CONFLICT', `origin "${ent.id}" has accounts whose logins differ only by case`);
      }
      for (const { key, login } of people) {
        if (key !== loginKey(ent, login)) await tx.update(entity, { key }, { key: loginKey(ent, login) });
      }
    }
  }
}
