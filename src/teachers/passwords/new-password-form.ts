import { Matches, MaxLength, MinLength } from 'class-validator';
import { textOf } from '../../basics';
import type { FormBody } from '../../platform';

export class NewPasswordForm {
  @Matches(/^(?!(.{1,4})\1+$)/s, { message: 'Ce mot de passe se répète : il est trop facile à deviner.' })
  @MinLength(12, { message: 'Choisissez au moins $constraint1 caractères ; quelques mots font l’affaire.' })
  @MaxLength(200, { message: 'Le mot de passe dépasse $constraint1 caractères.' })
  readonly password: string;

  constructor(body: FormBody) {
    this.password = textOf(body?.password);
  }
}
