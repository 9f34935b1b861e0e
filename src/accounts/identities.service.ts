import { Injectable } from '@nestjs/common';
import type { SessionContent } from '../sessions/session.entity';
import { bySchoolPreference, type Identity } from './identity';
import { PupilLookupService } from './pupils/pupil-lookup.service';
import { MembersService } from './teachers/membership/members.service';
import { TeachersService } from './teachers/teachers.service';

@Injectable()
export class IdentitiesService {
  constructor(
    private readonly pupils: PupilLookupService,
    private readonly teachers: TeachersService,
    private readonly members: MembersService,
  ) {}

  /** The session's account as it is now: null once it has been removed or disabled. */
  async of({ account, ent }: SessionContent): Promise<Identity | null> {
    if (!account) return null;
    const named = ent?.uais ?? [];
    return account.role === 'pupil' ? this.pupils.identity(account.id, named) : this.teacher(account.id, named);
  }

  private async teacher(id: string, named: string[]): Promise<Identity | null> {
    const teacher = await this.teachers.active(id);
    if (!teacher) return null;
    const granted = (await this.members.schoolsOf(id)).flatMap(({ uai, grantedAt }) =>
      grantedAt ? { uai, since: grantedAt } : [],
    );
    const uais = bySchoolPreference(granted, named).map(({ uai }) => uai);
    return { id, role: 'teacher', lastName: teacher.lastName, firstName: teacher.firstName, className: '', uais };
  }
}
