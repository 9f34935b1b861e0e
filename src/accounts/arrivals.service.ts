import { Injectable } from '@nestjs/common';
import type { Account, EntPerson } from '../sessions/session.entity';
import { PupilLookupService } from './pupils/pupil-lookup.service';
import { WaitingListService } from './pupils/waiting/waiting-list.service';
import { LinksService } from './teachers/links.service';
import { SignUpsService } from './teachers/sign-up/sign-ups.service';
import { TeachersService } from './teachers/teachers.service';

export interface Arrival {
  outcome: 'pupil' | 'teacher' | 'disabled' | 'waiting' | 'onboarding' | 'pending';
  account?: Account;
  /** What is worth keeping in the session. */
  ent: EntPerson;
}

/** Decides what becomes of someone whom an ENT has vouched for. */
@Injectable()
export class ArrivalsService {
  constructor(
    private readonly pupils: PupilLookupService,
    private readonly waiting: WaitingListService,
    private readonly links: LinksService,
    private readonly teachers: TeachersService,
    private readonly signUps: SignUpsService,
  ) {}

  async receive(person: EntPerson): Promise<Arrival> {
    const { origin, login, key, role, uais } = person;
    const ent = { origin, login, key, role, uais };

    // The teacher's link comes first, so that importing a teacher's login as a pupil's does not lock them out.
    const teacherId = role !== 'pupil' && (await this.links.ownerOf(key));
    if (teacherId) {
      if (!(await this.teachers.active(teacherId))) return { outcome: 'disabled', ent };
      return { outcome: 'teacher', account: { id: teacherId, role: 'teacher' }, ent };
    }

    const pupilId = role !== 'teacher' && (await this.pupils.signIn(key, uais));
    if (pupilId) return { outcome: 'pupil', account: { id: pupilId, role: 'pupil' }, ent };

    if (role !== 'pupil' && (await this.signUps.of(key))) return { outcome: 'pending', ent: person };
    if (role === 'teacher') return { outcome: 'onboarding', ent: person };
    await this.waiting.record(person);
    return { outcome: 'waiting', ent: person };
  }
}
