import { Injectable } from '@nestjs/common';
import { accountName, textOf } from '../../basics';
import { SchoolPicker, type SchoolChoice } from '../../establishments';
import { errorsOf, hasErrors, Settings, type FormBody, type FormErrors } from '../../platform';
import type { Person } from '../../sessions';
import { NameForm } from '../name-form';
import { NewPasswordForm } from '../passwords/new-password-form';
import { academicMailError } from './academic-mail';
import type { SignUp } from './sign-up.entity';

export const TOO_MANY_MAILS =
  'Trop de messages ont déjà été demandés. Cherchez-les dans vos courriers indésirables, ou réessayez dans une heure.';

export interface SignUpForm {
  values: Pick<SignUp, 'email' | 'lastName' | 'firstName'>;
  schools: SignUp['schools'];
  choice: SchoolChoice;
  errors: FormErrors;
  /** The status to show the form again with; absent once it is complete and valid. */
  status?: number;
}

/** Reads the sign-up form, which is the same with or without an ENT, the password aside. */
@Injectable()
export class SignUpForms {
  constructor(
    private readonly picker: SchoolPicker,
    private readonly settings: Settings,
  ) {}

  /** The form as first shown, filled with what is already known. */
  async prefilled({ uais = [], email, lastName, firstName }: Partial<Person> = {}, listed = uais) {
    const choice = await this.picker.read(uais.length ? { uai: uais } : undefined, listed);
    return { values: { email, lastName, firstName }, choice };
  }

  async read(body: FormBody = {}, ent?: Person): Promise<SignUpForm> {
    const names = new NameForm(body);
    const { email, error } = this.readEmail(body);
    const listed = ent?.uais ?? [];
    const choice = await this.picker.read(body, listed);
    const errors = { ...errorsOf(names), email: error, ...(!ent && errorsOf(new NewPasswordForm(body))) };
    const form = {
      values: { ...names, email },
      choice,
      schools: choice.schools.map(({ uai }) => ({ uai, listed: listed.includes(uai) })),
    };
    if (choice.browsing) return { ...form, errors: {}, status: 200 };
    return { ...form, errors, status: hasErrors(errors) || !choice.isValid ? 422 : undefined };
  }

  readEmail(body: FormBody): { email: string; error?: string } {
    const email = accountName(textOf(body?.email)).replace(/ ?@ ?/, '@');
    return { email, error: academicMailError(email, this.settings.extraMailDomains) };
  }
}
