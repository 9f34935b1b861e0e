import { Body, Controller, Get, Post, Res } from '@nestjs/common';
import type { Response } from 'express';
import { digest } from '../../../platform/tokens';
import type { FormBody } from '../../../platform/web/forms';
import { redirect } from '../../../platform/web/pages';
import { BrowserCookies } from '../../../sessions/browser-cookies';
import { SessionsService } from '../../../sessions/sessions.service';
import { NewPasswordForm } from '../../passwords/new-password-form';
import { hashPassword } from '../../passwords/password-hash';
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
    private readonly browser: BrowserCookies,
  ) {}

  @Get()
  async page(@Res() response: Response): Promise<void> {
    sendPage(response, 'sign-up', await this.forms.prefilled());
  }

  @Post()
  async signUp(@Body() body: FormBody, @Res() response: Response): Promise<void> {
    const form = await this.forms.read(body);
    if (form.status) return sendPage(response, 'sign-up', form, { status: form.status });
    const key = digest(`${this.browser.browserId(response.req)}\n${form.values.email}`);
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
    await this.sessions.open(response, { signUpKey: key });
    redirect(response, '/teacher/pending');
  }
}
