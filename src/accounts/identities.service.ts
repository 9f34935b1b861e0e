import { Injectable } from '@nestjs/common';
import type { SessionContent } from '../sessions/session.entity';
import type { Identity } from './identity';
import { PupilLookupService } from './pupils/pupil-lookup.service';

@Injectable()
export class IdentitiesService {
  constructor(private readonly pupils: PupilLookupService) {}

  /** The session's account as it is now: null once it has been removed or disabled. */
  async of({ account, ent }: SessionContent): Promise<Identity | null> {
    return account ? this.pupils.identity(account.id, ent?.uais ?? []) : null;
  }
}
