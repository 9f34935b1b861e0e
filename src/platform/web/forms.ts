import { validateSync } from 'class-validator';
import { textOf } from '../../basics';

/** A request's body: absent, or fields that may each be missing or repeated. */
export type FormBody = Record<string, unknown> | undefined;

export type FormErrors = Record<string, string | undefined>;

export function valuesOf(field: unknown): string[] {
  return [field].flat().map(textOf).filter(Boolean);
}

/** The first message of each invalid field of a class-validator form. */
export function errorsOf(form: object): FormErrors {
  const faults = validateSync(form, { stopAtFirstError: true });
  return Object.fromEntries(faults.map(({ property, constraints = {} }) => [property, Object.values(constraints)[0]]));
}

export const hasErrors = (errors: FormErrors) => Object.values(errors).some(Boolean);

/** The confirmation that a redirect asked for by `?done=`; only the page's own sentences can be shown. */
export function noticeOf(notices: Record<string, string>, done: unknown): string | undefined {
  return Object.hasOwn(notices, textOf(done)) ? notices[textOf(done)] : undefined;
}
