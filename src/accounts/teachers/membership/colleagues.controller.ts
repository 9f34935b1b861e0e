import { Body, Controller, Param, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import type { School } from '../../../establishments';
import { redirect, type FormBody } from '../../../platform';
import { SignedIn, type SignedInTeacher } from '../teacher.guard';
import { MembershipRequestsService } from './membership-requests.service';
import { ManagedSchool, SchoolGuard } from './school.guard';

/** A colleague's answer from the school page, for when the mail is lost or its link has expired. */
@Controller('schools/:uai/colleagues')
@UseGuards(SchoolGuard)
export class ColleaguesController {
  constructor(private readonly requests: MembershipRequestsService) {}

  @Post(':id')
  async answer(
    @ManagedSchool() { uai }: School,
    @SignedIn() teacher: SignedInTeacher,
    @Param('id') applicantId: string,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const approved = body?.answer === 'approve';
    const answered = await this.requests.answer(applicantId, uai, approved, teacher.id);
    const outcome = approved ? 'approved' : 'declined';
    redirect(response, `/schools/${uai}?done=${answered ? outcome : 'already-answered'}`);
  }
}
