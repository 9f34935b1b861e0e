import { Body, Controller, Get, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { textOf } from '../../basics';
import { noticeOf, redirect, type FormBody } from '../../platform';
import type { Person } from '../../sessions';
import { LinkByMailService } from '../link-by-mail.service';
import { TeacherLinksService } from '../teacher-links.service';
import { EntNewcomer, NewcomerGuard } from './new-teacher.guard';
import { OnboardingPage } from './onboarding-page';
import { SignUpForms, TOO_MANY_MAILS } from './sign-up-forms';
import { SignUpsService } from './sign-ups.service';

const NOTICES = {
  mailed:
    'Si un compte correspond, un message part à son adresse. Ouvrez son lien dans l’heure, puis rechargez cette page.',
};

/** The two ways in for a teacher whom the ENT has vouched for. Their ENT login comes from the session alone. */
@Controller('teacher/onboarding')
@UseGuards(NewcomerGuard)
export class OnboardingController {
  constructor(
    private readonly onboarding: OnboardingPage,
    private readonly forms: SignUpForms,
    private readonly teacherLinks: TeacherLinksService,
    private readonly linkByMail: LinkByMailService,
    private readonly signUps: SignUpsService,
  ) {}

  @Get()
  async page(@EntNewcomer() person: Person, @Query('done') done: unknown, @Res() response: Response): Promise<void> {
    if (await this.teacherLinks.ownerOf(person.key)) return redirect(response, '/sso/continue');
    this.onboarding.show(response, {
      person,
      ...(await this.onboarding.prefilled(person)),
      notice: noticeOf(NOTICES, done),
    });
  }

  @Post('mail')
  async mail(@EntNewcomer() person: Person, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    const name = textOf(body?.login).trim();
    if (!name) {
      const data = {
        person,
        ...(await this.onboarding.prefilled(person)),
        loginError: 'Indiquez l’adresse de votre compte Sésamath.',
      };
      return this.onboarding.show(response, data, 422);
    }
    await this.linkByMail.request(name, person);
    redirect(response, '/teacher/onboarding?done=mailed');
  }

  @Post('sign-up')
  async signUp(@EntNewcomer() person: Person, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    if (await this.teacherLinks.ownerOf(person.key)) return redirect(response, '/sso/continue');
    const form = await this.forms.read(body, person);
    if (form.status) return this.onboarding.show(response, { person, ...form }, form.status);
    const { key, origin, login } = person;
    if (await this.signUps.submit({ ...form.values, schools: form.schools, key, origin, login, passwordHash: null })) {
      return redirect(response, '/teacher/pending');
    }
    this.onboarding.show(response, { person, ...form, errors: { email: TOO_MANY_MAILS } }, 429);
  }
}
