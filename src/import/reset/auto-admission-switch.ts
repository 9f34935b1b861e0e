import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { ACCOUNT_REFUSALS, type Origin } from '../../accounts';
import { Refusal, serves } from '../../basics';
import { SchoolsService, type School } from '../../establishments';
import { audit, Database } from '../../platform';
import type { Losses } from '../plan/review';
import { ResetService } from './reset.service';

/** Turns a school's automatic admission on or off. Turning it on is a switch to the ENT, as a first ENT import is. */
@Injectable()
export class AutoAdmissionSwitch {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly resets: ResetService,
  ) {}

  /** What the reset would have to take first, if anything. */
  async losses({ uai, entSince }: School, manager = this.db.manager): Promise<Losses | undefined> {
    const losses = entSince ? undefined : await this.resets.losses(uai, manager);
    return losses?.pupils ? losses : undefined;
  }

  /** With nothing done, returns the losses if there are some, and they are not those `agreed` to. */
  turnOn(uai: string, origin: Origin, actor: string, agreed?: Losses): Promise<Losses | undefined> {
    if (!serves(origin, uai)) throw new Refusal(ACCOUNT_REFUSALS.OUTSIDE_ORIGIN);
    return this.db.transaction(async (tx) => {
      const losses = await this.losses(await this.schools.lock(tx, uai), tx);
      if (losses && !isDeepStrictEqual(losses, agreed)) return losses;
      if (losses) await this.resets.within(tx, uai, actor);
      await this.schools.switchToEnt(tx, uai);
      await this.schools.setAutoAdmission(tx, uai, origin.id);
      await audit(tx, { action: 'school.auto-admit', actor, uai, details: { origin: origin.id } });
      return undefined;
    });
  }

  turnOff(uai: string, actor: string): Promise<void> {
    return this.schools.whileLocked(uai, async (tx) => {
      await this.schools.setAutoAdmission(tx, uai, null);
      await audit(tx, { action: 'school.no-auto-admit', actor, uai });
    });
  }
}
