import { isLongerThan, MAX_CLASS_LENGTH, nearClass, textOf, tidy } from '../../basics';
import type { FormBody, PageState } from '../../platform';
import { NO_CLASS } from '../lists/list-query';

/** A class picked from the school's, or a new one typed beside them. */
export class ClassChoice {
  readonly className: string;
  readonly newClass: string;
  /** A near spelling that was pointed out, and that the teacher wants all the same. */
  private readonly insistsOn: string;

  constructor(body: FormBody) {
    this.className = tidy(textOf(body?.className));
    this.newClass = tidy(textOf(body?.newClass));
    this.insistsOn = tidy(textOf(body?.insistsOn));
  }

  get name(): string {
    return this.insistsOn || this.newClass || (this.className === NO_CLASS ? '' : this.className);
  }

  /** What to show the form again with, unless the class can be used. */
  objection(classNames: string[]): PageState | undefined {
    const { name } = this;
    if (isLongerThan(name, MAX_CLASS_LENGTH))
      return { warning: `Le nom de la classe dépasse ${MAX_CLASS_LENGTH} caractères.`, status: 422 };
    const near = name === this.insistsOn ? undefined : nearClass(name, classNames);
    return near ? { nearClass: { typed: name, near }, chosenClass: near, status: 409 } : undefined;
  }
}
