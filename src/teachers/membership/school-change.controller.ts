import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ListField, redirect, TextField, type Reply } from '../../platform';
import { page } from '../pages';
import { CurrentTeacher, ForTeachers, type SignedInTeacher } from '../teacher.guard';
import { MembershipRequestsService } from './membership-requests.service';
import { SchoolChangesService } from './school-changes.service';

class NextPageDto {
  /** `school` if the teacher was on their way to their school's page, and not to the application. */
  @TextField() page!: string;
}

class SchoolChangeDto extends NextPageDto {
  @ListField() join!: string[];
  @ListField() leave!: string[];
}

/** Shown once, during a sign-in, when the ENT names other schools than the teacher's. */
@Controller('teacher/school-change')
export class SchoolChangeController {
  constructor(
    private readonly changes: SchoolChangesService,
    private readonly requests: MembershipRequestsService,
  ) {}

  @Get()
  @ForTeachers()
  async show(@CurrentTeacher() teacher: SignedInTeacher, @Query() next: NextPageDto): Promise<Reply> {
    const offer = await this.changes.offer(teacher.id, teacher.ent);
    if (!offer.toJoin.length && !offer.toLeave.length) return redirect('/teacher');
    return page('school-change', { ...offer, toSchoolPage: next.page === 'school' }, { formLeadsAway: true });
  }

  @Post()
  @ForTeachers()
  async answer(@CurrentTeacher() teacher: SignedInTeacher, @Body() answer: SchoolChangeDto): Promise<Reply> {
    const { toJoin, toLeave } = await this.changes.offer(teacher.id, teacher.ent);
    const joined = toJoin.filter(({ uai }) => answer.join.includes(uai)).map(({ uai }) => ({ uai, listed: true }));
    const left = toLeave.filter(({ uai }) => answer.leave.includes(uai));
    await this.requests.declare(teacher, joined);
    for (const { uai } of left) await this.requests.remove(teacher.id, uai, teacher.id);
    return redirect(answer.page === 'school' ? '/schools' : '/sso/continue');
  }
}
