import { applyDecorators } from '@nestjs/common';
import { Expose, Transform } from 'class-transformer';
import { ValidateBy, type ValidationOptions } from 'class-validator';
import { isLongerThan, textOf } from '../../basics';

// The decorators that declare a DTO's fields. A browser may leave any field out, or send it twice: each decorator says
// what the field then holds, so that its type is always true.

/** A request's query or body, as it came. */
export type SentFields = Record<string, unknown>;

type Clean = (text: string) => string;

const asSent: Clean = (text) => text;

/** A field that is worked out from several, or from names that are not known in advance, such as `namesake-12`. */
export function ComputedField(read: (sent: SentFields, name: string) => unknown): PropertyDecorator {
  return applyDecorators(
    Expose(),
    Transform(({ obj, key }) => read(obj as SentFields, key)),
  );
}

/** Empty if it is missing or repeated. */
export const TextField = (clean = asSent) => ComputedField((sent, name) => clean(textOf(sent[name])));

/** Undefined if it is missing, for a field whose absence means something. */
export const OptionalTextField = () =>
  ComputedField((sent, name) => (sent[name] === undefined ? undefined : textOf(sent[name])));

/** Every value that was sent under its name, as by checkboxes. */
export const ListField = () => ComputedField((sent, name) => textsOf(sent[name]));

/** True if it has any value. */
export const FlagField = () => ComputedField((sent, name) => Boolean(sent[name]));

/** NaN if it is missing or is not a number, so that it equals nothing. */
export const NumberField = () => ComputedField((sent, name) => Number(sent[name]));

export function textsOf(field: unknown): string[] {
  return [field].flat().map(textOf).filter(Boolean);
}

/** Like class-validator's `MaxLength`, but it counts characters as the database does. */
export function MaxCharacters(limit: number, options: ValidationOptions): PropertyDecorator {
  const validate = (text: string) => !isLongerThan(text, limit);
  return ValidateBy({ name: 'maxCharacters', constraints: [limit], validator: { validate } }, options);
}
