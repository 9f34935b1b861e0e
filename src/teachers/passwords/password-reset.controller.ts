import { Body, Controller, Get, Post, Query, Res } from '@nestjs/common';
import type { Response } from 'express';
import { textOf } from '../../basics';
import { errorsOf, hasErrors, pagesIn, type FormBody } from '../../platform';
import { BringsOwnProof } from '../../sessions';
import { NewPasswordForm } from './new-password-form';
import { PasswordResetService } from './password-reset.service';

const sendPage = pagesIn(__dirname);

@Controller('password')
export class PasswordResetController {
  constructor(private readonly resets: PasswordResetService) {}

  @Get('forgot')
  forgotPage(@Res() response: Response): void {
    sendPage(response, 'forgot');
  }

  @Post('forgot')
  async forgot(@Body() body: FormBody, @Res() response: Response): Promise<void> {
    const login = textOf(body?.login).trim();
    if (!login)
      return sendPage(
        response,
        'forgot',
        { loginError: 'Indiquez votre adresse ou votre identifiant.' },
        { status: 422 },
      );
    await this.resets.request(login);
    sendPage(response, 'forgot-sent');
  }

  @Get('reset')
  async resetPage(@Query('token') token: unknown, @Res() response: Response): Promise<void> {
    const owner = await this.resets.ownerOf(textOf(token));
    sendPage(response, owner ? 'reset' : 'reset-done', { token, owner });
  }

  @Post('reset')
  @BringsOwnProof()
  async reset(@Body() body: FormBody, @Res() response: Response): Promise<void> {
    const [token, form] = [textOf(body?.token), new NewPasswordForm(body)];
    const [owner, errors] = [await this.resets.ownerOf(token), errorsOf(form)];
    if (owner && hasErrors(errors)) return sendPage(response, 'reset', { token, owner, errors }, { status: 422 });
    sendPage(response, 'reset-done', { changed: owner && (await this.resets.reset(token, form.password)) });
  }
}
