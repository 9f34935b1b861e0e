import { IsNotEmpty } from 'class-validator';
import { MAX_CLASS_LENGTH, tidy } from '../../basics';
import { Form, MaxCharacters, TextField } from '../../platform';

export const BAD_NAME = `Indiquez un nom d’au plus ${MAX_CLASS_LENGTH} caractères.`;

/** The name of a class or of a group. */
export class DivisionNameForm extends Form {
  @TextField(tidy)
  @IsNotEmpty({ message: BAD_NAME })
  @MaxCharacters(MAX_CLASS_LENGTH, { message: BAD_NAME })
  name!: string;
}
