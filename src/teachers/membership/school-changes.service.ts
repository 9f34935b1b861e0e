import { Injectable } from '@nestjs/common';
import { schoolLabel, serves } from '../../basics';
import { OriginsService, SchoolsService } from '../../establishments';
import type { Person } from '../../sessions';
import { TeacherLinksService } from '../teacher-links.service';
import { MembershipsService } from './memberships.service';

/** Notices that a teacher's ENT names other schools than theirs. */
@Injectable()
export class SchoolChangesService {
  constructor(
    private readonly origins: OriginsService,
    private readonly schools: SchoolsService,
    private readonly memberships: MembershipsService,
    private readonly teacherLinks: TeacherLinksService,
  ) {}

  /** True once for each change. */
  async isDue(teacherId: string, person: Person): Promise<boolean> {
    if (!(await this.teacherLinks.noteSchools(person))) return false;
    const { toJoin, toLeave } = await this.offer(teacherId, person);
    return toJoin.length + toLeave.length > 0;
  }

  /** An ENT says nothing of the schools that it does not serve, and nothing at all when it names none. */
  async offer(teacherId: string, person?: Person) {
    if (!person?.uais.length) return { toJoin: [], toLeave: [] };
    const origin = await this.origins.require(person.origin);
    const held = (await this.memberships.schoolsOf(teacherId)).filter(({ grantedAt }) => grantedAt);
    const lacking = await this.schools.describe(person.uais.filter((named) => !held.some(({ uai }) => uai === named)));
    return {
      toJoin: lacking.map((school) => ({ uai: school.uai, label: schoolLabel(school) })),
      toLeave: held.filter(({ uai }) => !person.uais.includes(uai) && serves(origin, uai)),
    };
  }
}
