import { Injectable } from '@nestjs/common';
import { schoolLabel, servesSchool } from '../../basics';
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

  /** Whether to ask the teacher about their schools. They are asked once for each change in what the ENT names. */
  async isDue(teacherId: string, person: Person): Promise<boolean> {
    const hasChanged = await this.teacherLinks.noteSchools(person);
    if (!hasChanged) return false;
    const { toJoin, toLeave } = await this.offer(teacherId, person);
    return toJoin.length + toLeave.length > 0;
  }

  /** Leaving is offered only for the schools that this ENT serves. If it names no school, nothing is offered. */
  async offer(teacherId: string, person?: Person) {
    if (!person?.uais.length) return { toJoin: [], toLeave: [] };
    const origin = await this.origins.require(person.origin);
    const managed = await this.memberships.managedBy(teacherId);
    const newUais = person.uais.filter((named) => !managed.some(({ uai }) => uai === named));
    const newSchools = await this.schools.findManyOrBlank(newUais);
    return {
      toJoin: newSchools.map((school) => ({ uai: school.uai, label: schoolLabel(school) })),
      toLeave: managed.filter(({ uai }) => !person.uais.includes(uai) && servesSchool(origin, uai)),
    };
  }
}
