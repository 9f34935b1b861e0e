import { Body, Controller, Get, Param, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { fullName, isLongerThan, isVoidKey, MAX_LOGIN_LENGTH, nameKey, truncate } from '../../basics';
import type { School } from '../../establishments';
import { redirectWith, type FormBody } from '../../platform';
import { AdmissionsService } from '../pupils/admissions.service';
import { ClassesService } from '../pupils/classes.service';
import { PupilEditsService } from '../pupils/pupil-edits.service';
import { PupilPasswords } from '../pupils/pupil-passwords';
import { RosterService } from '../pupils/roster.service';
import { ManagedSchool, SchoolGuard, type Address } from '../teachers/membership/school.guard';
import { TeacherLinksService } from '../teachers/teacher-links.service';
import { SignedIn, type SignedInTeacher } from '../teachers/teacher.guard';
import { sendPage } from './pages';
import { PupilForm } from './pupil-form';
import { listPath, NO_CLASS, undoState } from './pupil-list';

const NAMESAKES_SHOWN = 3;

/** One pupil of a school. */
@Controller('schools/:uai/pupils/:id')
@UseGuards(SchoolGuard)
export class PupilController {
  constructor(
    private readonly roster: RosterService,
    private readonly classes: ClassesService,
    private readonly edits: PupilEditsService,
    private readonly admissions: AdmissionsService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly passwords: PupilPasswords,
  ) {}

  @Get()
  async page(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    const pupil = await this.roster.require(uai, id);
    const alike = await this.roster.find(uai, { search: fullName(pupil) });
    sendPage(response, 'pupil', {
      pupil,
      heading: fullName(pupil),
      form: pupil,
      chosenClass: pupil.className,
      namesakes: alike
        .filter((other) => other.id !== id && nameKey(other) === nameKey(pupil))
        .slice(0, NAMESAKES_SHOWN),
      classNames: await this.classes.names(uai),
      password: this.passwords.reveal(pupil),
      origins: await this.teacherLinks.originsOf(teacher),
      hasLostLogin: isVoidKey(pupil.loginKey),
    });
  }

  @Post()
  async edit(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const form = new PupilForm(body);
    const objection = form.objection(await this.classes.names(uai));
    if (!objection) await this.edits.edit(uai, id, form, teacher.id);
    redirectWith(
      response,
      `/schools/${uai}/pupils/${id}`,
      objection ?? { notice: 'Les modifications sont enregistrées.' },
    );
  }

  @Post('password')
  async resetPassword(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    await this.edits.resetPassword(uai, id, teacher.id);
    redirectWith(response, `/schools/${uai}/pupils/${id}`, {
      notice: 'Le mot de passe est changé : l’ancien ne fonctionne plus.',
    });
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
    const refuse = (loginError: string) =>
      redirectWith(response, `/schools/${school.uai}/pupils/${address.id}`, {
        login: truncate(login, MAX_LOGIN_LENGTH),
        loginError,
        status: 422,
      });
    if (!login || isLongerThan(login, MAX_LOGIN_LENGTH))
      return refuse(`Indiquez un identifiant d’au plus ${MAX_LOGIN_LENGTH} caractères.`);
    const origins = await this.teacherLinks.originsOf(teacher);
    const origin = origins.find(({ id }) => id === body?.origin) ?? origins[0];
    const change = await this.admissions.changeLogin(school, origin, address.id, login, teacher.id);
    if ('holder' in change)
      return refuse(
        `Cet identifiant est celui de ${fullName(change.holder)}. S’il s’agit d’un doublon, retirez-le d’abord.`,
      );
    redirectWith(response, `/schools/${school.uai}/pupils/${change.id}`, {
      notice: 'L’identifiant est changé : l’élève garde ses résultats, et l’ancien n’ouvre plus son compte ici.',
    });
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
    const [pupil] = await this.roster.byIds(uai, [id]);
    const list = pupil ? { class: pupil.className || NO_CLASS } : {};
    redirectWith(response, listPath(uai, list), undoState(await this.edits.remove(uai, [id], teacher.id), list));
  }
}
