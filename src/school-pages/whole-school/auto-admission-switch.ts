import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Refusal, servesSchool } from '../../basics';
import type { Origin, School } from '../../establishments';
import { Database } from '../../platform';
import { AdmissionModeService, PUPIL_REFUSALS, SchoolStore } from '../../pupils';
import { localPupilsOf } from '../../pupils/model';
import { ResetService, type Losses } from './reset.service';

/** Turns a school's automatic admission on or off. Turning it on is a switch to the ENT, as a first ENT import is. */
@Injectable()
export class AutoAdmissionSwitch {
  constructor(
    private readonly db: Database,
    private readonly store: SchoolStore,
    private readonly admissionMode: AdmissionModeService,
    private readonly resets: ResetService,
  ) {}

  /** What the reset would have to take first, if anything. */
  async losses(
    { uai, entSince }: Pick<School, 'uai' | 'entSince'>,
    manager = this.db.manager,
  ): Promise<Losses | undefined> {
    const losses = entSince ? undefined : await this.resets.losses(uai, manager);
    return losses?.pupils ? losses : undefined;
  }

  /** If a reset is needed and its losses are not those `agreed` to, this changes nothing and returns them. */
  turnOn(uai: string, origin: Origin, actor: string, agreed?: Losses): Promise<Losses | undefined> {
    if (!servesSchool(origin, uai)) throw new Refusal(PUPIL_REFUSALS.OUTSIDE_ORIGIN);
    return this.store.change(uai, async (school) => {
      const { draft, manager } = school;
      const losses = await this.losses({ uai, entSince: draft.mode.entSince }, manager);
      if (losses && !isDeepStrictEqual(losses, agreed)) return losses;
      if (losses) await school.readPupils();
      await this.admissionMode.turnOn(school, origin.id, actor, losses && localPupilsOf(draft));
      if (losses) await this.resets.tellTeachers(manager, uai, actor, losses);
      return undefined;
    });
  }

  async turnOff(uai: string, actor: string): Promise<void> {
    await this.admissionMode.turnOff(uai, actor);
  }
}
