import { Injectable } from '@nestjs/common';
import { IsNull, Not } from 'typeorm';
import { schoolLabel } from '../../basics';
import { SchoolsService } from '../../establishments';
import { Database } from '../../platform';
import type { Teacher } from '../teacher.entity';
import { TeachersService } from '../teachers.service';
import { Membership } from './membership.entity';

/** Reads who belongs to which school. */
@Injectable()
export class MembershipsService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly teachers: TeachersService,
  ) {}

  manages(teacherId: string, uai: string, manager = this.db.manager): Promise<boolean> {
    return manager.existsBy(Membership, { teacherId, uai, grantedAt: Not(IsNull()) });
  }

  async schoolsOf(teacherId: string): Promise<(Membership & { label: string })[]> {
    const memberships = await this.db.manager.find(Membership, {
      where: { teacherId },
      order: { requestedAt: 'ASC', uai: 'ASC' },
    });
    const schools = await this.schools.findManyOrBlank(memberships.map(({ uai }) => uai));
    const labels = schools.map(schoolLabel);
    return memberships.map((membership, index) => ({ ...membership, label: labels[index] ?? '' }));
  }

  /** The teacher's schools, without those that they still wait for. */
  async managedBy(teacherId: string): Promise<(Membership & { label: string })[]> {
    const schools = await this.schoolsOf(teacherId);
    return schools.filter(({ grantedAt }) => grantedAt);
  }

  /** Everyone who has declared the school, even applicants and disabled teachers. */
  async of(uai: string, manager = this.db.manager): Promise<(Teacher & Membership)[]> {
    const memberships = await manager.find(Membership, { where: { uai }, order: { requestedAt: 'ASC' } });
    const ids = memberships.map(({ teacherId }) => teacherId);
    const teachers = await this.teachers.byIds(ids, manager);
    return memberships.flatMap((membership) =>
      teachers.filter(({ id }) => id === membership.teacherId).map((teacher) => ({ ...teacher, ...membership })),
    );
  }

  /** Those who wait for a colleague's answer. */
  async applicantsAt(uai: string): Promise<(Teacher & Membership)[]> {
    const members = await this.of(uai);
    return members.filter(({ grantedAt, disabledAt }) => !grantedAt && !disabledAt);
  }

  /** Those who can act for the school, and so are written to about it. */
  async managersOf(uai: string, manager = this.db.manager): Promise<Teacher[]> {
    const members = await this.of(uai, manager);
    return members.filter(({ grantedAt, disabledAt }) => grantedAt && !disabledAt);
  }
}
