import { Injectable } from '@nestjs/common';
import { fullName, withQuery } from '../../basics';
import { findPerson, type DataSubject } from '../../personal-data';
import { Database, TextField } from '../../platform';
import type { ChildWithoutAccount } from '../../pupils';
import { OriginConnectionsService } from '../../sso';
import { requireOrigin } from '../origins/require-origin';

/** How an address of the desk says whom it is about. Its fields are the arguments of `person export`. */
export class PersonReference {
  /** An account's id or, with `origin`, an ENT login. */
  @TextField() person!: string;
  @TextField() origin!: string;
  /** With a login: which of the children who have used it. */
  @TextField() named!: string;
}

/** Such as `?person=12`. */
export const queryOf = ({ person, origin, named }: Partial<PersonReference> & { person: string }) =>
  withQuery('', { person, ...(origin && { origin }), ...(named && { named }) });

export function referenceTo(child: ChildWithoutAccount): PersonReference {
  return { person: child.login, origin: child.origin ?? '', named: fullName(child) };
}

@Injectable()
export class People {
  constructor(
    private readonly db: Database,
    private readonly connections: OriginConnectionsService,
  ) {}

  async referredToBy({ person, origin: originId, named }: PersonReference): Promise<DataSubject> {
    const origin = originId ? await requireOrigin(this.connections, originId) : undefined;
    return findPerson(this.db.manager, person, origin, named);
  }
}
