import { Injectable } from '@nestjs/common';
import type { SessionContent } from '../sessions';
import { bySchoolPreference, type Identity } from './identity';
import { PupilLookupService } from './pupils/arrivals/pupil-lookup.service';
import { MembershipsService } from './teachers/membership/memberships.service';
import { TeachersService } from './teachers/teachers.service';
import { TeachingsService } from './teachers/teaching/teachings.service';

@Injectable()
export class IdentitiesService {
  constructor(
    private readonly pupils: PupilLookupService,
    private readonly teachers: TeachersService,
    private readonly memberships: MembershipsService,
    private readonly teachings: TeachingsService,
  ) {}

  /** The session's account as it is now: null once it has been removed or disabled. */
  async of(session: SessionContent): Promise<Identity | null> {
    if (session.stage !== 'signed-in') return null;
    const { account, ent } = session;
    return account.role === 'pupil' ? this.pupils.identity(account.id, ent) : this.teacher(account.id, ent?.uais ?? []);
  }

  private async teacher(id: string, named: string[]): Promise<Identity | null> {
    const teacher = await this.teachers.active(id);
    if (!teacher) return null;
    const granted = (await this.memberships.schoolsOf(id)).flatMap(({ uai, grantedAt }) =>
      grantedAt ? { uai, since: grantedAt } : [],
    );
    const uais = bySchoolPreference(granted, named).map(({ uai }) => uai);
    const taught = uais[0] ? await this.teachings.at(id, uais[0]) : [];
    const [classes = [], groups = []] = ['class', 'group'].map((wanted) =>
      taught.flatMap(({ kind, name }) => (kind === wanted ? name : [])),
    );
    return {
      id,
      role: 'teacher',
      lastName: teacher.lastName,
      firstName: teacher.firstName,
      className: '',
      classes,
      groups,
      uais,
    };
  }
}
