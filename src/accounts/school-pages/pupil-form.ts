import { MaxLength } from 'class-validator';
import { MAX_CLASS_LENGTH, MAX_LOGIN_LENGTH, normaliseLogin, textOf, tidy } from '../../basics';
import type { FormBody } from '../../platform';
import { NameForm } from '../name-form';

export class PupilForm extends NameForm {
  @MaxLength(MAX_CLASS_LENGTH, { message: 'La classe dépasse $constraint1 caractères.' })
  readonly className: string;

  /** Only when a pupil of an ENT is added by hand. */
  @MaxLength(MAX_LOGIN_LENGTH, { message: 'L’identifiant dépasse $constraint1 caractères.' })
  readonly login: string;

  /** Who the teacher says that this is, when asked: a pupil's id, or `new`. */
  readonly answer: string;

  constructor(body: FormBody) {
    super(body);
    this.className = tidy(textOf(body?.className));
    this.answer = textOf(body?.answer);
    this.login = normaliseLogin(textOf(body?.login).replace(/\p{Cc}/gu, ''));
  }
}
