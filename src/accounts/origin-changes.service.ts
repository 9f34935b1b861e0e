import { Injectable } from '@nestjs/common';
import { Like, type EntityManager } from 'typeorm';
import { CommandError, loginKey } from '../basics';
import { Origin, OriginsService } from '../establishments';
import { EnrolmentRow, Pupil, Attempt } from '../pupils';
import { SignUp, TeacherLink } from '../teachers';

/** Changes an origin, and with it the stored keys of its pupils and teachers. */
@Injectable()
export class OriginChangesService {
  constructor(private readonly origins: OriginsService) {}

  async change(tx: EntityManager, origin: Origin): Promise<void> {
    const before = await this.origins.require(origin.id, tx);
    await tx.update(Origin, { id: origin.id }, origin);
    if (before.caseSensitive !== origin.caseSensitive) await this.rekey(tx, origin);
  }

  /**
   * Stored keys follow the origin's rule on case, so they change with it. Waiting pupils are listed again at their next
   * try. The journal and visits store logins, whose keys follow as they are read.
   */
  private async rekey(tx: EntityManager, origin: Origin): Promise<void> {
    await tx.delete(Attempt, { origin: origin.id });
    const pupilKeys = new Map<string, string>();
    for (const entity of [Pupil, EnrolmentRow, TeacherLink, SignUp]) {
      const people = await tx.find<{ key: string; login: string; origin: string | null }>(entity, {
        select: { key: true, login: true },
        where: { origin: origin.id, key: Like(`${origin.id}:%`) },
      });
      // Two stored keys must not become one. A pupil's key may be in either of two tables, which are checked together.
      const formerKeys = entity === TeacherLink || entity === SignUp ? new Map<string, string>() : pupilKeys;
      for (const { key, login } of people) {
        const newKey = loginKey(origin, login);
        if ((formerKeys.get(newKey) ?? key) !== key)
          throw new CommandError('CONFLICT', `origin "${origin.id}" has accounts whose logins differ only by case`);
        formerKeys.set(newKey, key);
      }
      // Writing starts once all are checked. Otherwise a new key could clash with a row that has not been looked at yet.
      for (const { key, login } of people) {
        const newKey = loginKey(origin, login);
        if (key !== newKey) await tx.update(entity, { key }, { key: newKey });
      }
    }
  }
}
