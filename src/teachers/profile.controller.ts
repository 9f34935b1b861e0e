import { Body, Controller, Get, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { textOf, truncate, withQuery } from '../basics';
import { MAX_EMAIL_LENGTH } from '../mail';
import { errorsOf, hasErrors, redirect, redirectWith, type FormBody } from '../platform';
import { BringsOwnProof } from '../sessions';
import { NameForm } from './name-form';
import { AddressService } from './address.service';
import { sendPage } from './pages';
import { SignUpForms, TOO_MANY_MAILS } from './sign-up/sign-up-forms';
import { SignedIn, TeacherGuard, type SignedInTeacher } from './teacher.guard';
import { TeachersService } from './teachers.service';

/** A teacher's name and address. */
@Controller('teacher')
export class ProfileController {
  constructor(
    private readonly teachers: TeachersService,
    private readonly addresses: AddressService,
    private readonly forms: SignUpForms,
  ) {}

  @Post('name')
  @UseGuards(TeacherGuard)
  async rename(@SignedIn() { id }: SignedInTeacher, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    const form = new NameForm(body);
    const errors = errorsOf(form);
    if (hasErrors(errors)) return redirectWith(response, '/teacher', { errors, editsName: true, status: 422 });
    await this.teachers.rename(id, form);
    redirectWith(response, '/teacher', { notice: 'Votre nom est enregistré.' });
  }

  @Post('email')
  @UseGuards(TeacherGuard)
  async askForAddress(
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const { email, error } = this.forms.readEmail(body);
    const refuse = (emailError: string, status: number) =>
      redirectWith(response, '/teacher', { email: truncate(email, MAX_EMAIL_LENGTH), emailError, status });
    if (error) return refuse(error, 422);
    if (email === teacher.email) return refuse('C’est déjà l’adresse de votre compte.', 422);
    if (!(await this.addresses.request(teacher, email))) return refuse(TOO_MANY_MAILS, 429);
    redirectWith(response, '/teacher', {
      notice: `Un message part à ${email}. Votre adresse changera quand vous aurez ouvert son lien.`,
    });
  }

  /** The mailed token, which works on any device. */
  @Get('address')
  async address(@Query('token') token: unknown, @Res() response: Response): Promise<void> {
    sendPage(response, 'address', { token, ...(await this.addresses.read(textOf(token))) });
  }

  @Post('address')
  @BringsOwnProof()
  async confirmAddress(@Body() body: FormBody, @Res() response: Response): Promise<void> {
    const token = textOf(body?.token);
    await this.addresses.confirm(token);
    redirect(response, withQuery('/teacher/address', { token }));
  }
}
