import { Injectable, type ArgumentMetadata, type PipeTransform } from '@nestjs/common';
import { plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import { Refusal } from '../../basics';
import { PLATFORM_REFUSALS } from '../refusals';
import { ComputedField, type SentFields } from './dto-fields';
import { routeMistake } from './route-mistake';

/** A French message for each field that is wrong. */
export type FormErrors = Record<string, string | undefined>;

export const hasErrors = (errors: FormErrors) => Object.values(errors).some(Boolean);

/**
 * A DTO that a person fills in. It reaches its handler even if it is invalid, so that the handler can show the form
 * again with its `errors`.
 */
export abstract class Form {
  errors: FormErrors = {};
}

/** Reads the fields that a DTO declares, and checks them. An invalid one is refused, unless it is a `Form`. */
export function readDto<Dto extends object>(type: new () => Dto, sent: SentFields = {}): Dto {
  const dto = plainToInstance(type, sent, { excludeExtraneousValues: true });
  const errors = errorsOf(dto);
  if (dto instanceof Form) dto.errors = errors;
  else if (hasErrors(errors)) throw new Refusal(PLATFORM_REFUSALS.BAD_REQUEST);
  return dto;
}

/** A field that holds another DTO, read from the same request, so that several forms can share a group of fields. */
export const FieldGroup = (type: new () => object) => ComputedField((sent) => readDto(type, sent));

function errorsOf(dto: object): FormErrors {
  // By default, class-validator refuses an object that has no rule to check.
  const faults = validateSync(dto, { stopAtFirstError: true, forbidUnknownValues: false });
  return Object.fromEntries(faults.map(({ property, constraints = {} }) => [property, Object.values(constraints)[0]]));
}

/** What TypeScript records as a parameter's class, when its type is no DTO or was imported with `import type`. */
const NOT_DTOS: unknown[] = [Object, Function, String, Number, Boolean, Array];

/** Gives each `@Body()` and `@Query()` parameter its DTO, so that no handler sees an unchecked field. */
@Injectable()
export class DtoPipe implements PipeTransform {
  transform(value: unknown, { type, metatype }: ArgumentMetadata): unknown {
    if (type !== 'body' && type !== 'query') return value;
    if (!metatype || NOT_DTOS.includes(metatype))
      throw routeMistake(`a ${type} parameter needs a DTO class as its type, imported without \`type\``);
    return readDto(metatype as new () => object, value as SentFields | undefined);
  }
}
