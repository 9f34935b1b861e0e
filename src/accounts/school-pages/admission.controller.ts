import { Body, Controller, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { textOf } from '../../basics';
import type { School } from '../../establishments';
import { errorsOf, hasErrors, redirect, type FormBody } from '../../platform';
import { AdmissionsService } from '../pupils/admissions.service';
import { WaitingListService } from '../pupils/waiting-list.service';
import { ManagedSchool, SchoolGuard } from '../teachers/membership/school.guard';
import { SignedIn, type SignedInTeacher } from '../teachers/teacher.guard';
import { sendPage } from './pages';
import { PupilForm } from './pupil-form';

@Controller('schools/:uai/waiting')
@UseGuards(SchoolGuard)
export class AdmissionController {
  constructor(
    private readonly waiting: WaitingListService,
    private readonly admissions: AdmissionsService,
  ) {}

  /** One click, unless the ENT sent no name: the teacher is then asked for it. */
  @Post()
  async admit(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const { uai } = school;
    const entry = await this.waiting.find(uai, textOf(body?.key));
    if (!entry) return redirect(response, `/schools/${uai}?done=not-waiting`);
    const form = new PupilForm({ ...entry, ...body, login: entry.login });
    const errors = errorsOf(form);
    if (hasErrors(errors)) {
      const wasAsked = body?.lastName !== undefined;
      return sendPage(response, 'admit', { key: entry.key, form, errors: wasAsked ? errors : {} }, { status: 422 });
    }
    const admission = await this.admissions.admit(school, entry, form, teacher.id);
    if ('mayBe' in admission)
      return sendPage(response, 'admit', { key: entry.key, form, ...admission }, { status: 409 });
    redirect(response, `/schools/${uai}?done=admitted`);
  }

  @Post('dismiss')
  async dismiss(@ManagedSchool() { uai }: School, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    await this.waiting.dismiss(uai, textOf(body?.key));
    redirect(response, `/schools/${uai}?done=dismissed`);
  }
}
