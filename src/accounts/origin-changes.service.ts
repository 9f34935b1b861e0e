import { Injectable } from '@nestjs/common';
import { Like, type EntityManager } from 'typeorm';
import { CommandError, loginKey } from '../basics';
import { Origin, OriginsService } from '../establishments';
import { EnrolmentRow, Pupil, WaitingPupil } from '../pupils';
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
    await tx.delete(WaitingPupil, { origin: origin.id });
    const pupilKeys = new Map<string, string>();
    for (const entity of [Pupil, EnrolmentRow, TeacherLink, SignUp]) {
      const people = await tx.find<{ key: string; login: string; origin: string | null }>(entity, {
        select: { key: true, login: true },
        where: { origin: origin.id, key: Like(`${origin.id}:%`) },
      });
      // Two stored keys must not become one, whichever of a pupil's tables holds each.
      const formerKeys = entity === TeacherLink || entity === SignUp ? new Map<string, string>() : pupilKeys;
      for (const { key, login } of people) {
        const fresh = loginKey(origin, login);
        if ((formerKeys.get(fresh) ?? key) !== key)
          throw new CommandError('CONFLICT', `origin "${origin.id}" has accounts whose logins differ only by case`);
        formerKeys.set(fresh, key);
      }
      // Only once all are checked: a new key could otherwise run into a row not yet looked at.
      for (const { key, login } of people) {
        const fresh = loginKey(origin, login);
        if (key !== fresh) await tx.update(entity, { key }, { key: fresh });
      }
    }
  }
}
