import { Body, Controller, Get, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { randomToken, textOf } from '../../basics';
import type { School } from '../../establishments';
import { errorsOf, hasErrors, redirect, type FormBody } from '../../platform';
import { AdmissionsService } from '../pupils/admissions.service';
import { PupilEditsService } from '../pupils/pupil-edits.service';
import { classNamesOf, RosterService } from '../pupils/roster.service';
import { ManagedSchool, SchoolGuard } from '../teachers/membership/school.guard';
import { TeacherLinksService } from '../teachers/teacher-links.service';
import { SignedIn, type SignedInTeacher } from '../teachers/teacher.guard';
import { sendPage } from './pages';
import { PupilForm } from './pupil-form';

/** Adding a pupil by hand: with a password or, in a school that has switched, under an ENT login. */
@Controller('schools/:uai/new-pupil')
@UseGuards(SchoolGuard)
export class NewPupilController {
  constructor(
    private readonly edits: PupilEditsService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly admissions: AdmissionsService,
    private readonly roster: RosterService,
  ) {}

  @Get()
  async page(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    await this.show(response, school, { origin: await this.originOf(school, teacher), formId: randomToken() });
  }

  @Post()
  async add(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const [form, formId, origin] = [new PupilForm(body), textOf(body?.formId), await this.originOf(school, teacher)];
    const errors = errorsOf(form);
    if (!hasErrors(errors)) {
      const { uai } = school;
      if (!form.login)
        return redirect(
          response,
          `/schools/${uai}/pupils/${await this.edits.addManual(uai, form, formId, teacher.id)}?done=added`,
        );
      const admission = await this.admissions.addByLogin(school, origin, form, teacher.id);
      if (admission && 'id' in admission) return redirect(response, `/schools/${uai}?done=added`);
      if (admission) return this.show(response, school, { origin, formId, form, ...admission }, 409);
      errors.login = 'Cet identifiant est déjà dans la liste de l’établissement.';
    }
    await this.show(response, school, { origin, formId, form, errors }, 422);
  }

  private async show(response: Response, { uai }: School, data: object, status?: number): Promise<void> {
    sendPage(response, 'new-pupil', { ...data, classNames: classNamesOf(await this.roster.of(uai)) }, { status });
  }

  private async originOf({ entSince }: School, teacher: SignedInTeacher) {
    return entSince ? (await this.teacherLinks.originsOf(teacher))[0] : undefined;
  }
}
