import 'reflect-metadata';
import { Reflector } from '@nestjs/core';
import { IsIn, IsNotEmpty } from 'class-validator';
import { DtoPipe, FieldGroup, Form, readDto } from '../../src/platform/web/dto';
import { FlagField, ListField, NumberField, OptionalTextField, TextField } from '../../src/platform/web/dto-fields';
import { ForAnyone, PermissionGuard } from '../../src/platform/web/permission';

class ClassDto {
  @TextField() className;
}

class EveryKindDto {
  @TextField((text) => text.trim()) name;
  @OptionalTextField() back;
  @ListField() pupil;
  @FlagField() all;
  @NumberField() at;
  @FieldGroup(ClassDto) choice;
}

describe('a DTO', () => {
  test.each([
    ['no body', undefined, { name: '', back: undefined, pupil: [], all: false, at: NaN, choice: { className: '' } }],
    [
      'each field once',
      { name: ' Zoé ', back: '', pupil: 'a', all: '1', at: '12', className: '6e A' },
      { name: 'Zoé', back: '', pupil: ['a'], all: true, at: 12, choice: { className: '6e A' } },
    ],
    [
      'each field twice',
      { name: ['a', 'b'], back: ['a', 'b'], pupil: ['a', 'b'], all: ['1', '1'], at: ['1', '2'], className: ['a', 'b'] },
      { name: '', back: '', pupil: ['a', 'b'], all: true, at: NaN, choice: { className: '' } },
    ],
    [
      "a multipart form's nested fields",
      { name: { a: 'b' }, pupil: [{ a: 'b' }, 'c'], choice: { className: '6e A' } },
      { name: '', back: undefined, pupil: ['c'], all: false, at: NaN, choice: { className: '' } },
    ],
  ])('has true types, given %s', (_case, sent, expected) => {
    expect(readDto(EveryKindDto, sent)).toEqual(expected);
  });

  test('holds no field that it does not declare', () => {
    const dto = readDto(ClassDto, { className: '6e A', role: 'teacher', constructor: 'x' });
    expect(Object.entries(dto)).toEqual([['className', '6e A']]);
  });

  test('is refused when it breaks a rule', () => {
    class AnswerDto {
      @TextField() @IsIn(['yes', 'no']) answer;
    }
    expect(readDto(AnswerDto, { answer: 'no' }).answer).toBe('no');
    expect(() => readDto(AnswerDto, { answer: 'maybe' })).toThrow(
      expect.objectContaining({ kind: expect.objectContaining({ code: 'BAD_REQUEST' }) }),
    );
  });

  test('that is a form carries its errors, which a request cannot set', () => {
    class NameForm extends Form {
      @TextField() @IsNotEmpty({ message: 'Indiquez le nom.' }) name;
    }
    expect(readDto(NameForm, { errors: '' }).errors).toEqual({ name: 'Indiquez le nom.' });
    expect(readDto(NameForm, { name: 'Le Goff', errors: 'x' }).errors).toEqual({});
  });

  test.each(['body', 'query'])('is required of every %s parameter', (type) => {
    for (const metatype of [undefined, Object, String])
      expect(() => new DtoPipe().transform({}, { type, metatype })).toThrow('needs a DTO class');
  });
});

test('a route that has no permission lets nobody in', () => {
  class NewController {
    @ForAnyone()
    open() {}
    forgotten() {}
  }
  const guard = new PermissionGuard(new Reflector(), undefined);
  const ask = (handler) => guard.canActivate({ getClass: () => NewController, getHandler: () => handler });
  expect(ask(NewController.prototype.open)).toBe(true);
  expect(() => ask(NewController.prototype.forgotten)).toThrow('NewController.forgotten needs a permission');
});
