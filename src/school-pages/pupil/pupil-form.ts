import { MaxLength } from 'class-validator';
import {
  detailsOf,
  MAX_CLASS_LENGTH,
  MAX_LOGIN_LENGTH,
  MAX_NAME_LENGTH,
  normaliseLogin,
  textOf,
  truncate,
  type Names,
  type PupilDetails,
} from '../../basics';
import { errorsOf, hasErrors, type FormBody, type PageState } from '../../platform';
import type { Enrolment } from '../../pupils/model';
import { NameForm } from '../../teachers';
import { ClassChoice } from './class-choice';

export class PupilForm extends NameForm {
  readonly className: string;

  /** Only when a pupil of an ENT is added by hand. */
  @MaxLength(MAX_LOGIN_LENGTH, { message: 'L’identifiant dépasse $constraint1 caractères.' })
  readonly login: string;

  /** Who the teacher says that this is, when asked: a pupil's id, or `new`. */
  readonly answer: string;

  private readonly choice: ClassChoice;

  constructor(body: FormBody) {
    super(body);
    this.choice = new ClassChoice(body);
    this.className = this.choice.name;
    this.answer = textOf(body?.answer);
    this.login = normaliseLogin(textOf(body?.login).replace(/\p{Cc}/gu, ''));
  }

  /** The form as it was sent, to show again. */
  echo(): PageState {
    const [lastName, firstName, login] = [this.lastName, this.firstName, this.login].map((text) =>
      truncate(text, 2 * MAX_NAME_LENGTH),
    );
    const chosenClass = truncate(this.className, MAX_CLASS_LENGTH);
    return { form: { lastName, firstName, login }, chosenClass, extraClass: chosenClass };
  }

  /** What to show the form again with, unless it is valid. A name that the `stored` pupil lacks may stay empty. */
  objection(classNames: string[], stored?: Names): PageState | undefined {
    const [errors, aboutClass] = [errorsOf(this), this.choice.objection(classNames)];
    if (stored?.firstName === '' && !this.firstName) delete errors.firstName;
    if (stored?.lastName === '' && !this.lastName && !this.firstName) delete errors.lastName;
    if (!hasErrors(errors) && !aboutClass) return undefined;
    return { ...this.echo(), errors, status: 422, ...(aboutClass && { ...aboutClass, extraClass: '' }) };
  }
}

/** The values that a pupil's form had when it was opened. A form of an earlier version does not say. */
export function shownIn(body: FormBody): PupilDetails | undefined {
  if (body?.shownLastName === undefined) return undefined;
  return {
    lastName: truncate(textOf(body.shownLastName), MAX_NAME_LENGTH),
    firstName: truncate(textOf(body.shownFirstName), MAX_NAME_LENGTH),
    className: truncate(textOf(body.shownClassName), MAX_CLASS_LENGTH),
  };
}

/** Asks whether the form's pupil is one of these. Of another school's pupil, it shows nothing. */
export function samePupilQuestion(form: PupilForm, pupils: Enrolment[], uai: string): PageState {
  const mayBe = pupils.map((pupil) => {
    const { id, login, leftAt } = pupil;
    return pupil.uai === uai ? { id, login, leftAt, ...detailsOf(pupil) } : { id, isElsewhere: true };
  });
  return { ...form.echo(), mayBe, status: 409 };
}
