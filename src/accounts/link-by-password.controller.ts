import { Body, Controller, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { textOf } from '../basics';
import { redirect, type FormBody } from '../platform';
import type { Person } from '../sessions';
import { EntNewcomer, NewcomerGuard, OnboardingPage, TeacherLinksService } from '../teachers';
import { PASSWORD_FAILURES, type PasswordCheck } from './password-check.service';
import { Checked, PasswordGuard } from './password.guard';

/** Links a teacher's account to the ENT login of this session, on the proof of the account's password. */
@Controller('teacher/onboarding')
@UseGuards(NewcomerGuard)
export class LinkByPasswordController {
  constructor(
    private readonly onboarding: OnboardingPage,
    private readonly teacherLinks: TeacherLinksService,
  ) {}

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
    const data = { person, ...(await this.onboarding.prefilled(person)), login: textOf(body?.login), failure: message };
    this.onboarding.show(response, data, status);
  }
}
