import { IsNotEmpty } from 'class-validator';
import { MAX_NAME_LENGTH, tidy } from '../basics';
import { Form, MaxCharacters, TextField } from '../platform';

/** A person's names, as typed in any form. */
export class NameForm extends Form {
  @TextField(tidy)
  @IsNotEmpty({ message: 'Indiquez le nom.' })
  @MaxCharacters(MAX_NAME_LENGTH, { message: 'Le nom dépasse $constraint1 caractères.' })
  lastName!: string;

  @TextField(tidy)
  @IsNotEmpty({ message: 'Indiquez le prénom.' })
  @MaxCharacters(MAX_NAME_LENGTH, { message: 'Le prénom dépasse $constraint1 caractères.' })
  firstName!: string;
}
