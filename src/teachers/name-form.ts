import { IsNotEmpty, MaxLength } from 'class-validator';
import { MAX_NAME_LENGTH, textOf, tidy } from '../basics';
import type { FormBody } from '../platform';

/** A person's names, as typed in any form. */
export class NameForm {
  @IsNotEmpty({ message: 'Indiquez le nom.' })
  @MaxLength(MAX_NAME_LENGTH, { message: 'Le nom dépasse $constraint1 caractères.' })
  readonly lastName: string;

  @IsNotEmpty({ message: 'Indiquez le prénom.' })
  @MaxLength(MAX_NAME_LENGTH, { message: 'Le prénom dépasse $constraint1 caractères.' })
  readonly firstName: string;

  constructor(body: FormBody) {
    this.lastName = tidy(textOf(body?.lastName));
    this.firstName = tidy(textOf(body?.firstName));
  }
}
