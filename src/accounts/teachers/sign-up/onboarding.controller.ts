import { Body, Controller, Get, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { textOf } from '../../../basics';
import { noticeOf, redirect, type FormBody } from '../../../platform';
import type { Person } from '../../../sessions';
import { PASSWORD_FAILURES, type PasswordCheck } from '../../passwords/password-check.service';
import { Checked, PasswordGuard } from '../../passwords/password.guard';
import { LinkByMailService } from '../link-by-mail.service';
import { sendPage } from '../pages';
import { TeacherLinksService } from '../teacher-links.service';
import { EntNewcomer, NewcomerGuard } from './newcomer.guard';
import { SignUpForms, TOO_MANY_MAILS } from './sign-up-forms';
import { SignUpsService } from './sign-ups.service';

const NOTICES = {
  mailed:
    'Si un compte correspond, un message part à son adresse. Ouvrez son lien dans l’heure, puis rechargez cette page.',
};

const show = (response: Response, data: object, status?: number) =>
  sendPage(response, 'onboarding', data, { status, formLeadsAway: true });

/** The two ways in for a teacher whom the ENT has vouched for. Their ENT login comes from the session alone. */
@Controller('teacher/onboarding')
@UseGuards(NewcomerGuard)
export class OnboardingController {
  constructor(
    private readonly forms: SignUpForms,
    private readonly teacherLinks: TeacherLinksService,
    private readonly linkByMail: LinkByMailService,
    private readonly signUps: SignUpsService,
  ) {}

  @Get()
  async page(@EntNewcomer() person: Person, @Query('done') done: unknown, @Res() response: Response): Promise<void> {
    if (await this.teacherLinks.ownerOf(person.key)) return redirect(response, '/sso/continue');
    show(response, { person, ...(await this.prefilled(person)), notice: noticeOf(NOTICES, done) });
  }

  /** The session is left as it is until `/sso/continue`, so that a double click finds it still there. */
  @Post('link')
  @UseGuards(PasswordGuard)
  async link(
    @EntNewcomer() person: Person,
    @Checked() check: PasswordCheck,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    if (check.is === 'teacher') {
      await this.teacherLinks.link(check.teacher, person);
      return redirect(response, '/sso/continue');
    }
    const { status, message } = PASSWORD_FAILURES[check.is === 'failure' ? check.failure : 'wrong'];
    const data = { person, ...(await this.prefilled(person)), login: textOf(body?.login), failure: message };
    show(response, data, status);
  }

  @Post('mail')
  async mail(@EntNewcomer() person: Person, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    const name = textOf(body?.login).trim();
    if (!name) {
      const data = {
        person,
        ...(await this.prefilled(person)),
        loginError: 'Indiquez l’adresse de votre compte Sésamath.',
      };
      return show(response, data, 422);
    }
    await this.linkByMail.request(name, person);
    redirect(response, '/teacher/onboarding?done=mailed');
  }

  @Post('sign-up')
  async signUp(@EntNewcomer() person: Person, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    if (await this.teacherLinks.ownerOf(person.key)) return redirect(response, '/sso/continue');
    const form = await this.forms.read(body, person);
    if (form.status) return show(response, { person, ...form }, form.status);
    const { key, origin, login } = person;
    if (await this.signUps.submit({ ...form.values, schools: form.schools, key, origin, login, passwordHash: null })) {
      return redirect(response, '/teacher/pending');
    }
    show(response, { person, ...form, errors: { email: TOO_MANY_MAILS } }, 429);
  }

  private async prefilled(person: Person) {
    const pending = await this.signUps.of(person.key);
    if (!pending) return this.forms.prefilled(person);
    const { email, lastName, firstName, schools } = pending;
    return this.forms.prefilled({ email, lastName, firstName, uais: schools.map(({ uai }) => uai) }, person.uais);
  }
}
