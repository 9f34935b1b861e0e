import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { schoolLabel } from '../../basics';
import { SchoolsService } from '../../establishments';
import { OutboxService } from '../../mail';
import { redirect, type Page, type Reply } from '../../platform';
import { CurrentSession, type Session } from '../../sessions';
import { AddressDto } from '../address.dto';
import { page } from '../pages';
import { JustDoneDto } from './just-done.dto';
import { ForNewTeachers } from './new-teacher.guard';
import { SignUpForms, TOO_MANY_MAILS } from './sign-up-forms';
import type { SignUp } from './sign-up.entity';
import { SignUpsService } from './sign-ups.service';

/** Where someone who has no sign-up starts again. */
const startPathFor = ({ content }: Session) => (content.ent ? '/teacher/onboarding' : '/cas/login');

/** A sign-up that waits for its mailed link to be opened. */
@Controller('teacher/pending')
export class PendingController {
  constructor(
    private readonly forms: SignUpForms,
    private readonly signUps: SignUpsService,
    private readonly schools: SchoolsService,
    private readonly outbox: OutboxService,
  ) {}

  @Get()
  @ForNewTeachers()
  async show(@CurrentSession() session: Session, @Query() { done }: JustDoneDto): Promise<Reply> {
    const signUp = await this.signUpOf(session);
    if (!signUp) return redirect(startPathFor(session));
    const notice = done === 'resent' ? 'Un nouveau message est en route.' : undefined;
    return this.pendingPage(signUp, { email: signUp.email, notice });
  }

  /** Sends the mail again, to the same address or to a corrected one. */
  @Post()
  @ForNewTeachers()
  async resend(@CurrentSession() session: Session, @Body() { email }: AddressDto): Promise<Reply> {
    const signUp = await this.signUpOf(session);
    if (!signUp) return redirect(startPathFor(session));
    const emailError = this.forms.addressError(email);
    if (emailError) return this.pendingPage(signUp, { email, emailError }, 422);
    const isMailed = await this.signUps.submit({ ...signUp, email }, { resend: true });
    if (!isMailed) return this.pendingPage(signUp, { email, emailError: TOO_MANY_MAILS }, 429);
    return redirect('/teacher/pending?done=resent');
  }

  private signUpOf({ content }: Session): Promise<SignUp | null> {
    const key = content.stage === 'signing-up' ? content.signUpKey : content.ent?.key;
    return this.signUps.of(key ?? '');
  }

  private async pendingPage(signUp: SignUp, data: object, status?: number): Promise<Page> {
    const mail = await this.outbox.find(signUp.mailId);
    const delivery = {
      failed: mail?.state === 'rejected' || mail?.state === 'abandoned',
      delayed: mail?.state === 'queued' && Boolean(mail.error),
    };
    const described = await this.schools.findManyOrBlank(signUp.schools.map(({ uai }) => uai));
    const schools = described.map(schoolLabel);
    return page('pending', { signUp, schools, delivery, ...data }, { status, formLeadsAway: true });
  }
}
