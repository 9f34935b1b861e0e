import { Injectable } from '@nestjs/common';
import type { Account, EntPerson } from '../sessions/session.entity';
import { PupilLookupService } from './pupils/pupil-lookup.service';

export interface Arrival {
  outcome: 'pupil' | 'teacher' | 'waiting' | 'onboarding';
  account?: Account;
  /** What is worth keeping in the session. */
  ent: EntPerson;
}

/** Decides what becomes of someone whom an ENT has vouched for. */
@Injectable()
export class ArrivalsService {
  constructor(private readonly pupils: PupilLookupService) {}

  async receive(person: EntPerson): Promise<Arrival> {
    const { origin, login, key, role, uais } = person;
    const pupilId = role !== 'teacher' && (await this.pupils.signIn(key, uais));
    if (pupilId)
      return { outcome: 'pupil', account: { id: pupilId, role: 'pupil' }, ent: { origin, login, key, role, uais } };
    return { outcome: role === 'teacher' ? 'onboarding' : 'waiting', ent: person };
  }
}
