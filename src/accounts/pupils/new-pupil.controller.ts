import { Body, Controller, Get, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import type { School } from '../../establishments/school.entity';
import { Refusal } from '../../platform/errors';
import { textOf } from '../../platform/text';
import { randomToken } from '../../platform/tokens';
import { errorsOf, hasErrors, type FormBody } from '../../platform/web/forms';
import { redirect } from '../../platform/web/pages';
import { ACCOUNT_REFUSALS } from '../refusals';
import { LinksService } from '../teachers/links.service';
import { ManagedSchool, SchoolGuard } from '../teachers/membership/school.guard';
import { SignedIn, type SignedInTeacher } from '../teachers/teacher.guard';
import { sendPage } from './pages';
import { PupilEditsService } from './pupil-edits.service';
import { PupilForm } from './pupil-form';
import { classNamesOf, RosterService } from './roster.service';

/** Adding a pupil by hand: with a password or, in a school that has switched, under an ENT login. */
@Controller('schools/:uai/new-pupil')
@UseGuards(SchoolGuard)
export class NewPupilController {
  constructor(
    private readonly edits: PupilEditsService,
    private readonly links: LinksService,
    private readonly roster: RosterService,
  ) {}

  @Get()
  async page(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    await this.show(response, school, { ent: await this.entOf(school, teacher), formId: randomToken() });
  }

  @Post()
  async add(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const [form, formId, ent] = [new PupilForm(body), textOf(body?.formId), await this.entOf(school, teacher)];
    const errors = errorsOf(form);
    if (!hasErrors(errors)) {
      const { uai } = school;
      if (!form.login)
        return redirect(
          response,
          `/schools/${uai}/pupils/${await this.edits.addManual(uai, form, formId, teacher.id)}?done=added`,
        );
      if (!ent) throw new Refusal(ACCOUNT_REFUSALS.NOT_SWITCHED);
      if (await this.edits.addFromEnt(uai, ent, form, teacher.id))
        return redirect(response, `/schools/${uai}?done=added`);
      errors.login = 'Cet identifiant est déjà dans la liste de l’établissement.';
    }
    await this.show(response, school, { ent, formId, form, errors }, 422);
  }

  private async show(response: Response, { uai }: School, data: object, status?: number): Promise<void> {
    sendPage(response, 'new-pupil', { ...data, classNames: classNamesOf(await this.roster.of(uai)) }, { status });
  }

  private async entOf({ entSince }: School, teacher: SignedInTeacher) {
    return entSince ? (await this.links.entsOf(teacher))[0] : undefined;
  }
}
