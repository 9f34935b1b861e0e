import { Body, Controller, Get, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { textOf } from '../../../basics';
import { redirect, type FormBody } from '../../../platform';
import type { Person } from '../../../sessions';
import { PASSWORD_FAILURES, type PasswordCheck } from '../../passwords/password-check.service';
import { Checked, PasswordGuard } from '../../passwords/password.guard';
import { sendPage } from '../pages';
import { TeacherLinksService } from '../teacher-links.service';
import { EntNewcomer, NewcomerGuard } from './newcomer.guard';
import { SignUpForms, TOO_MANY_MAILS } from './sign-up-forms';
import { SignUpsService } from './sign-ups.service';

/** The two ways in for a teacher whom the ENT has vouched for. Their ENT login comes from the session alone. */
@Controller('teacher/onboarding')
@UseGuards(NewcomerGuard)
export class OnboardingController {
  constructor(
    private readonly forms: SignUpForms,
    private readonly teacherLinks: TeacherLinksService,
    private readonly signUps: SignUpsService,
  ) {}

  @Get()
  async page(@EntNewcomer() ent: Person, @Res() response: Response): Promise<void> {
    if (await this.teacherLinks.ownerOf(ent.key)) return redirect(response, '/sso/continue');
    sendPage(response, 'onboarding', { ent, ...(await this.prefilled(ent)) });
  }

  /** The session is left as it is until `/sso/continue`, so that a double click finds it still there. */
  @Post('link')
  @UseGuards(PasswordGuard)
  async link(
    @EntNewcomer() ent: Person,
    @Checked() check: PasswordCheck,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    if (check.is === 'teacher') {
      await this.teacherLinks.link(check.teacher, ent);
      return redirect(response, '/sso/continue');
    }
    const { status, message } = PASSWORD_FAILURES[check.is === 'failure' ? check.failure : 'wrong'];
    const data = { ent, ...(await this.prefilled(ent)), login: textOf(body?.login), failure: message };
    sendPage(response, 'onboarding', data, { status });
  }

  @Post('sign-up')
  async signUp(@EntNewcomer() ent: Person, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    if (await this.teacherLinks.ownerOf(ent.key)) return redirect(response, '/sso/continue');
    const form = await this.forms.read(body, ent);
    if (form.status) return sendPage(response, 'onboarding', { ent, ...form }, { status: form.status });
    const { key, origin, login } = ent;
    if (await this.signUps.submit({ ...form.values, schools: form.schools, key, origin, login, passwordHash: null })) {
      return redirect(response, '/teacher/pending');
    }
    sendPage(response, 'onboarding', { ent, ...form, errors: { email: TOO_MANY_MAILS } }, { status: 429 });
  }

  private async prefilled(ent: Person) {
    const pending = await this.signUps.of(ent.key);
    if (!pending) return this.forms.prefilled(ent);
    const { email, lastName, firstName, schools } = pending;
    return this.forms.prefilled({ email, lastName, firstName, uais: schools.map(({ uai }) => uai) }, ent.uais);
  }
}
