import { Body, Controller, Get, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { redirect, valuesOf, type FormBody } from '../../platform';
import { sendPage } from '../pages';
import { SignedIn, TeacherGuard, type SignedInTeacher } from '../teacher.guard';
import { MembershipRequestsService } from './membership-requests.service';
import { SchoolChangesService } from './school-changes.service';

/** Shown once, on the way in, when the ENT names other schools than the teacher's. */
@Controller('teacher/school-change')
@UseGuards(TeacherGuard)
export class SchoolChangeController {
  constructor(
    private readonly changes: SchoolChangesService,
    private readonly requests: MembershipRequestsService,
  ) {}

  @Get()
  async page(
    @SignedIn() teacher: SignedInTeacher,
    @Query('page') page: unknown,
    @Res() response: Response,
  ): Promise<void> {
    const offer = await this.changes.offer(teacher.id, teacher.ent);
    if (!offer.toJoin.length && !offer.toLeave.length) return redirect(response, '/teacher');
    sendPage(response, 'school-change', { ...offer, toSchoolPage: page === 'school' }, { formLeadsAway: true });
  }

  @Post()
  async answer(@SignedIn() teacher: SignedInTeacher, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    const { toJoin, toLeave } = await this.changes.offer(teacher.id, teacher.ent);
    const joined = toJoin.filter(({ uai }) => valuesOf(body?.join).includes(uai));
    await this.requests.declareLater(
      teacher,
      joined.map(({ uai }) => ({ uai, listed: true })),
    );
    for (const { uai } of toLeave)
      if (valuesOf(body?.leave).includes(uai)) await this.requests.remove(teacher.id, uai, teacher.id);
    redirect(response, body?.page === 'school' ? '/schools' : '/sso/continue');
  }
}
