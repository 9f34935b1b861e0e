import { Body, Controller, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { textOf } from '../../basics';
import type { School } from '../../establishments';
import { errorsOf, hasErrors, redirect, type FormBody } from '../../platform';
import { PupilEditsService, requireSwitched } from '../pupils/pupil-edits.service';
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
    private readonly edits: PupilEditsService,
  ) {}

  /** One click, unless the ENT sent no name: the teacher is then asked for it. */
  @Post()
  async admit(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    requireSwitched(school);
    const { uai } = school;
    const entry = await this.waiting.find(uai, textOf(body?.key));
    if (!entry) return redirect(response, `/schools/${uai}?done=not-waiting`);
    const form = new PupilForm({ ...entry, ...body, login: entry.login });
    const errors = errorsOf(form);
    if (hasErrors(errors)) {
      const wasAsked = body?.lastName !== undefined;
      return sendPage(response, 'admit', { key: entry.key, form, errors: wasAsked ? errors : {} }, { status: 422 });
    }
    await this.edits.admit(school, entry, form, teacher.id);
    redirect(response, `/schools/${uai}?done=admitted`);
  }

  @Post('dismiss')
  async dismiss(@ManagedSchool() { uai }: School, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    await this.waiting.dismiss(uai, textOf(body?.key));
    redirect(response, `/schools/${uai}?done=dismissed`);
  }
}
