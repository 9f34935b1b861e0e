import { Body, Controller, Get, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { fullName, randomToken, textOf } from '../../basics';
import type { School } from '../../establishments';
import { redirectWith, type FormBody, type PageState } from '../../platform';
import { AdmissionsService, ClassesService, PupilEditsService } from '../../pupils';
import { SignedIn, TeacherLinksService, type SignedInTeacher } from '../../teachers';
import { classPath, undoable } from '../lists/list-query';
import { sendPage } from '../pages';
import { ManagedSchool, SchoolGuard } from '../school.guard';
import { PupilForm, samePupilQuestion } from './pupil-form';

/** Adding a pupil by hand: with a password or, in a school that has switched, under an ENT login. */
@Controller('schools/:uai/new-pupil')
@UseGuards(SchoolGuard)
export class NewPupilController {
  constructor(
    private readonly edits: PupilEditsService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly admissions: AdmissionsService,
    private readonly classes: ClassesService,
  ) {}

  @Get()
  async page(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Query('class') chosenClass: unknown,
    @Res() response: Response,
  ): Promise<void> {
    const [origin, classNames] = [await this.originOf(school, teacher), await this.classes.names(school.uai)];
    sendPage(response, 'new-pupil', { origin, classNames, chosenClass, formId: randomToken() });
  }

  @Post()
  async add(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const [{ uai }, form] = [school, new PupilForm(body)];
    const again = (state: PageState) => redirectWith(response, `/schools/${uai}/new-pupil`, state);
    const objection = form.objection(await this.classes.names(uai));
    if (objection) return again(objection);
    if (!form.login) {
      const { id, entry } = await this.edits.addManual(uai, form, textOf(body?.formId), teacher.id);
      const notice = 'L’élève est ajouté. Remettez-lui son identifiant et son mot de passe.';
      return redirectWith(response, `/schools/${uai}/pupils/${id}`, undoable(notice, entry, `/schools/${uai}`));
    }
    const admission = await this.admissions.addByLogin(school, await this.originOf(school, teacher), form, teacher.id);
    if (!admission || 'unnamed' in admission)
      return again({
        ...form.echo(),
        errors: { login: 'Cet identifiant est déjà dans la liste de l’établissement.' },
        status: 422,
      });
    if ('mayBe' in admission) return again(samePupilQuestion(form, admission.mayBe, uai));
    const path = classPath(uai, form.className);
    redirectWith(response, path, undoable(`${fullName(form)} peut entrer par l’ENT.`, admission.entry, path));
  }

  private async originOf({ entSince }: School, teacher: SignedInTeacher) {
    return entSince ? (await this.teacherLinks.originsOf(teacher))[0] : undefined;
  }
}
