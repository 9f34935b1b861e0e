import { Body, Controller, Get, Post, Res } from '@nestjs/common';
import type { Response } from 'express';
import { digest } from '../../basics';
import { Cookies, redirect, type FormBody } from '../../platform';
import { FromBrowser, SessionsService, type Browser } from '../../sessions';
import { NewPasswordForm } from '../passwords/new-password-form';
import { hashPassword } from '../passwords/password-hash';
import { sendPage } from '../pages';
import { SignUpForms, TOO_MANY_MAILS } from './sign-up-forms';
import { SignUpsService } from './sign-ups.service';

/** Signing up without an ENT. */
@Controller('teacher/sign-up')
export class SignUpController {
  constructor(
    private readonly forms: SignUpForms,
    private readonly signUps: SignUpsService,
    private readonly sessions: SessionsService,
    private readonly cookies: Cookies,
  ) {}

  @Get()
  async page(@Res() response: Response): Promise<void> {
    sendPage(response, 'sign-up', await this.forms.prefilled());
  }

  @Post()
  async signUp(@FromBrowser() browser: Browser, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    const form = await this.forms.read(body);
    if (form.status) return sendPage(response, 'sign-up', form, { status: form.status });
    const key = digest(`${browser.id}\n${form.values.email}`);
    // The key is as random as a salt, and with it both halves of a double click give the same hash.
    const passwordHash = await hashPassword(new NewPasswordForm(body).password, Buffer.from(digest(key), 'base64url'));
    if (
      !(await this.signUps.submit({
        ...form.values,
        schools: form.schools,
        key,
        origin: null,
        login: null,
        passwordHash,
      }))
    ) {
      return sendPage(response, 'sign-up', { ...form, errors: { email: TOO_MANY_MAILS } }, { status: 429 });
    }
    this.cookies.write(response, (await this.sessions.open(browser, { stage: 'signing-up', signUpKey: key })).cookies);
    redirect(response, '/teacher/pending');
  }
}
