import { Body, Controller, Get, Param, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { fullName, isLongerThan, isVoidKey, MAX_LOGIN_LENGTH, nameKey } from '../../basics';
import type { School } from '../../establishments';
import { errorsOf, hasErrors, noticeOf, redirect, type FormBody } from '../../platform';
import { AdmissionsService } from '../pupils/admissions.service';
import { PupilEditsService } from '../pupils/pupil-edits.service';
import { PupilPasswords } from '../pupils/pupil-passwords';
import { classNamesOf, RosterService } from '../pupils/roster.service';
import { ManagedSchool, SchoolGuard } from '../teachers/membership/school.guard';
import { TeacherLinksService } from '../teachers/teacher-links.service';
import { SignedIn, type SignedInTeacher } from '../teachers/teacher.guard';
import { sendPage } from './pages';
import { PupilForm } from './pupil-form';

const NAMESAKES_SHOWN = 3;
const NOTICES = {
  added: 'L’élève est ajouté. Remettez-lui son identifiant et son mot de passe.',
  saved: 'Les modifications sont enregistrées.',
  login: 'L’identifiant est changé : l’élève garde ses résultats, et l’ancien n’ouvre plus son compte ici.',
  password: 'Le mot de passe est changé : l’ancien ne fonctionne plus.',
};

interface Address {
  uai: string;
  id: string;
}

/** One pupil of a school. */
@Controller('schools/:uai/pupils/:id')
@UseGuards(SchoolGuard)
export class PupilController {
  constructor(
    private readonly roster: RosterService,
    private readonly edits: PupilEditsService,
    private readonly admissions: AdmissionsService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly passwords: PupilPasswords,
  ) {}

  @Get()
  page(@Param() address: Address, @Query('done') done: unknown, @Res() response: Response): Promise<void> {
    return this.show(response, address, { notice: noticeOf(NOTICES, done) });
  }

  @Post()
  async edit(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const form = new PupilForm(body);
    const errors = errorsOf(form);
    if (hasErrors(errors)) return this.show(response, { uai, id }, { form, errors }, 422);
    await this.edits.edit(uai, id, form, teacher.id);
    redirect(response, `/schools/${uai}/pupils/${id}?done=saved`);
  }

  @Post('password')
  async resetPassword(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    await this.edits.resetPassword(uai, id, teacher.id);
    redirect(response, `/schools/${uai}/pupils/${id}?done=password`);
  }

  @Post('login')
  async changeLogin(
    @Param() address: Address,
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const { login } = new PupilForm(body);
    const refuse = (loginError: string) => this.show(response, address, { login, loginError }, 422);
    if (!login || isLongerThan(login, MAX_LOGIN_LENGTH))
      return refuse(`Indiquez un identifiant d’au plus ${MAX_LOGIN_LENGTH} caractères.`);
    const origins = await this.teacherLinks.originsOf(teacher);
    const origin = origins.find(({ id }) => id === body?.origin) ?? origins[0];
    const change = await this.admissions.changeLogin(school, origin, address.id, login, teacher.id);
    if ('holder' in change)
      return refuse(
        `Cet identifiant est celui de ${fullName(change.holder)}. S’il s’agit d’un doublon, retirez-le d’abord.`,
      );
    redirect(response, `/schools/${school.uai}/pupils/${change.id}?done=login`);
  }

  @Get('remove')
  async confirmRemoval(@Param() { uai, id }: Address, @Res() response: Response): Promise<void> {
    const pupil = await this.roster.require(uai, id);
    sendPage(response, 'remove-pupil', { pupil, results: await this.roster.countAtStake([pupil]) });
  }

  @Post('remove')
  async remove(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    await this.edits.remove(uai, [id], teacher.id);
    redirect(response, `/schools/${uai}?done=removed`);
  }

  private async show(response: Response, { uai, id }: Address, data: object, status?: number): Promise<void> {
    const pupil = await this.roster.require(uai, id);
    const [pupils, name] = [await this.roster.of(uai), nameKey(pupil)];
    const namesakes = pupils.filter((other) => other.id !== id && nameKey(other) === name).slice(0, NAMESAKES_SHOWN);
    const shown = { pupil, namesakes, classNames: classNamesOf(pupils), password: this.passwords.reveal(pupil) };
    const origins = await this.teacherLinks.originsOf(response.locals.teacher as SignedInTeacher);
    sendPage(
      response,
      'pupil',
      { ...shown, origins, hasLostLogin: isVoidKey(pupil.loginKey), form: pupil, ...data },
      { status },
    );
  }
}
