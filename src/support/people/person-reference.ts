import { Injectable } from '@nestjs/common';
import { CommandError, fullName, Refusal, withQuery } from '../../basics';
import { findPerson, type DataSubject } from '../../personal-data';
import { Database, TextField } from '../../platform';
import type { KeptOutChild } from '../../pupils';
import { OriginConnectionsService } from '../../sso';
import { requireOrigin } from '../origins/require-origin';
import { SUPPORT_REFUSALS } from '../refusals';

/** How an address of the desk says whom it is about. Its fields are the arguments of `person export`. */
export class PersonReference {
  /** An account's id or, with `origin`, an ENT login. */
  @TextField() person!: string;
  @TextField() origin!: string;
  /** With a login: someone who has used it, and has no account. */
  @TextField() named!: string;
}

/** Such as `?person=12`. */
export const queryOf = ({ person, origin, named }: Partial<PersonReference> & { person: string }) =>
  withQuery('', { person, ...(origin && { origin }), ...(named && { named }) });

export function pathOfChild(child: KeptOutChild): string {
  if (child.accountId) return `/support/pupils/${child.accountId}`;
  return `/support/child${queryOf({ person: child.login, origin: child.origin ?? '', named: fullName(child) })}`;
}

@Injectable()
export class People {
  constructor(
    private readonly db: Database,
    private readonly connections: OriginConnectionsService,
  ) {}

  async referredToBy({ person, origin: originId, named }: PersonReference): Promise<DataSubject> {
    const origin = originId ? await requireOrigin(this.connections, originId) : undefined;
    return findPerson(this.db.manager, person, origin, named).catch((error: unknown) => {
      // No link of the desk names several people.
      throw error instanceof CommandError ? new Refusal(SUPPORT_REFUSALS.NOT_AT_DESK) : error;
    });
  }
}
