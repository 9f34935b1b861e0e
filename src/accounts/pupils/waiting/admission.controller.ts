import { Body, Controller, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import type { School } from '../../../establishments/school.entity';
import { Refusal } from '../../../platform/errors';
import { textOf } from '../../../platform/text';
import { errorsOf, hasErrors, type FormBody } from '../../../platform/web/forms';
import { redirect } from '../../../platform/web/pages';
import { EntsService } from '../../ents.service';
import { ACCOUNT_REFUSALS } from '../../refusals';
import { ManagedSchool, SchoolGuard } from '../../teachers/membership/school.guard';
import { SignedIn, type SignedInTeacher } from '../../teachers/teacher.guard';
import { sendPage } from '../pages';
import { PupilEditsService } from '../pupil-edits.service';
import { PupilForm } from '../pupil-form';
import { WaitingListService } from './waiting-list.service';

@Controller('schools/:uai/waiting')
@UseGuards(SchoolGuard)
export class AdmissionController {
  constructor(
    private readonly waiting: WaitingListService,
    private readonly edits: PupilEditsService,
    private readonly ents: EntsService,
  ) {}

  /** One click, unless the ENT sent no name: the teacher is then asked for it. */
  @Post()
  async admit(
    @ManagedSchool() { uai, entSince }: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    if (!entSince) throw new Refusal(ACCOUNT_REFUSALS.NOT_SWITCHED);
    const entry = await this.waiting.find(uai, textOf(body?.key));
    if (!entry) return redirect(response, `/schools/${uai}?done=not-waiting`);
    const form = new PupilForm({ ...entry, ...body, login: entry.login });
    const errors = errorsOf(form);
    if (hasErrors(errors)) {
      const wasAsked = body?.lastName !== undefined;
      return sendPage(response, 'admit', { key: entry.key, form, errors: wasAsked ? errors : {} }, { status: 422 });
    }
    await this.edits.addFromEnt(uai, await this.ents.require(entry.origin), form, teacher.id);
    redirect(response, `/schools/${uai}?done=admitted`);
  }

  @Post('dismiss')
  async dismiss(@ManagedSchool() { uai }: School, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    await this.waiting.dismiss(uai, textOf(body?.key));
    redirect(response, `/schools/${uai}?done=dismissed`);
  }
}
