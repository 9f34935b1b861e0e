import { Body, Controller, Get, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { schoolLabel } from '../../basics';
import { SchoolsService } from '../../establishments';
import { OutboxService } from '../../mail';
import { noticeOf, redirect, type FormBody } from '../../platform';
import type { SessionContent } from '../../sessions';
import { sendPage } from '../pages';
import { Newcomer, NewcomerGuard } from './new-teacher.guard';
import { SignUpForms, TOO_MANY_MAILS } from './sign-up-forms';
import type { SignUp } from './sign-up.entity';
import { SignUpsService } from './sign-ups.service';

const NOTICES = { resent: 'Un nouveau message est en route.' };

/** A sign-up that waits for its mailed link. */
@Controller('teacher/pending')
@UseGuards(NewcomerGuard)
export class PendingController {
  constructor(
    private readonly forms: SignUpForms,
    private readonly signUps: SignUpsService,
    private readonly schools: SchoolsService,
    private readonly outbox: OutboxService,
  ) {}

  @Get()
  async page(
    @Newcomer() newcomer: SessionContent,
    @Query('done') done: unknown,
    @Res() response: Response,
  ): Promise<void> {
    const signUp = await this.findOrMoveOn(newcomer, response);
    if (signUp) await this.show(response, signUp, { email: signUp.email, notice: noticeOf(NOTICES, done) });
  }

  /** Sends the mail again, to the same address or to a corrected one. */
  @Post()
  async resend(@Newcomer() newcomer: SessionContent, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    const signUp = await this.findOrMoveOn(newcomer, response);
    if (!signUp) return;
    const { email, error } = this.forms.readEmail(body);
    if (error) return this.show(response, signUp, { email, emailError: error }, 422);
    if (await this.signUps.submit({ ...signUp, email }, { resend: true }))
      return redirect(response, '/teacher/pending?done=resent');
    await this.show(response, signUp, { email, emailError: TOO_MANY_MAILS }, 429);
  }

  private async findOrMoveOn(newcomer: SessionContent, response: Response): Promise<SignUp | null> {
    const signUp = await this.signUps.of(
      newcomer.stage === 'signing-up' ? newcomer.signUpKey : (newcomer.ent?.key ?? ''),
    );
    if (!signUp) redirect(response, newcomer.ent ? '/teacher/onboarding' : '/cas/login');
    return signUp;
  }

  private async show(response: Response, signUp: SignUp, data: object, status?: number): Promise<void> {
    const mail = await this.outbox.find(signUp.mailId);
    const schools = (await this.schools.describe(signUp.schools.map(({ uai }) => uai))).map(schoolLabel);
    const delivery = {
      failed: mail?.state === 'rejected' || mail?.state === 'abandoned',
      delayed: mail?.state === 'queued' && !!mail.error,
    };
    sendPage(response, 'pending', { signUp, schools, delivery, ...data }, { status, formLeadsAway: true });
  }
}
