import { isLongerThan, MAX_CLASS_LENGTH, findOtherSpelling, tidy } from '../../basics';
import { TextField, type PageState } from '../../platform';
import { NO_CLASS } from '../lists/list-query';

/** A class picked from the school's, or a new one typed beside them. */
export class ClassChoice {
  @TextField(tidy) className!: string;
  @TextField(tidy) newClass!: string;
  /** A name that the teacher wants, although they were told that a class is spelt almost the same. */
  @TextField(tidy) insistsOn!: string;

  /** Empty for no class. */
  get name(): string {
    const picked = this.className === NO_CLASS ? '' : this.className;
    return this.insistsOn || this.newClass || picked;
  }

  /** What to show the form again with, unless the class can be used. */
  stateIfRefused(classNames: string[]): PageState | undefined {
    const { name } = this;
    if (isLongerThan(name, MAX_CLASS_LENGTH))
      return { warning: `Le nom de la classe dépasse ${MAX_CLASS_LENGTH} caractères.`, status: 422 };
    const near = name === this.insistsOn ? undefined : findOtherSpelling(name, classNames);
    return near ? { nearClass: { typed: name, near }, chosenClass: near, status: 409 } : undefined;
  }
}
