import {
  detailsOf,
  MAX_CLASS_LENGTH,
  MAX_LOGIN_LENGTH,
  MAX_NAME_LENGTH,
  normaliseLogin,
  truncate,
  type Names,
  type PupilDetails,
} from '../../basics';
import { FieldGroup, hasErrors, MaxCharacters, TextField, type PageState } from '../../platform';
import type { Enrolment } from '../../pupils/model';
import { NameForm } from '../../teachers';
import { ClassChoice } from './class-choice';

/** More than a name may have, so that a refused one is shown too long, yet little enough to fit in an address. */
const MAX_ECHOED = 2 * MAX_NAME_LENGTH;

const CONTROL_CHARACTERS = /\p{Cc}/gu;

export const cleanLogin = (typed: string) => normaliseLogin(typed.replace(CONTROL_CHARACTERS, ''));

export class PupilForm extends NameForm {
  /** Only when an ENT pupil is added by hand. */
  @TextField(cleanLogin)
  @MaxCharacters(MAX_LOGIN_LENGTH, { message: 'L’identifiant dépasse $constraint1 caractères.' })
  login!: string;

  /** Who the teacher says that this is, when asked: a pupil's id, or `new`. */
  @TextField() answer!: string;

  @FieldGroup(ClassChoice) classChoice!: ClassChoice;

  get details(): PupilDetails {
    return { lastName: this.lastName, firstName: this.firstName, className: this.classChoice.name };
  }

  /** The form as it was sent, to show again. */
  echo(): PageState {
    const form = {
      lastName: truncate(this.lastName, MAX_ECHOED),
      firstName: truncate(this.firstName, MAX_ECHOED),
      login: truncate(this.login, MAX_ECHOED),
    };
    const chosenClass = truncate(this.classChoice.name, MAX_CLASS_LENGTH);
    return { form, chosenClass, extraClass: chosenClass };
  }

  /** What to show the form again with, unless it is valid. A name that the `stored` pupil lacks may stay empty. */
  stateIfRefused(classNames: string[], stored?: Names): PageState | undefined {
    const errors = { ...this.errors };
    if (stored?.firstName === '' && !this.firstName) delete errors.firstName;
    if (stored?.lastName === '' && !this.lastName && !this.firstName) delete errors.lastName;

    const aboutClass = this.classChoice.stateIfRefused(classNames);
    if (aboutClass) return { ...this.echo(), errors, ...aboutClass, extraClass: '' };
    return hasErrors(errors) ? { ...this.echo(), errors, status: 422 } : undefined;
  }
}

/** Asks whether the form's pupil is one of these. Of another school's pupil, it shows nothing. */
export function samePupilQuestion(form: PupilForm, pupils: Enrolment[], uai: string): PageState {
  const mayBe = pupils.map((pupil) => {
    const { id, login, leftAt } = pupil;
    return pupil.uai === uai ? { id, login, leftAt, ...detailsOf(pupil) } : { id, isElsewhere: true };
  });
  return { ...form.echo(), mayBe, status: 409 };
}
