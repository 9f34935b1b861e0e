import { isUai, normaliseUai } from '../../src/basics/uai';

test.each(['0350028R', '0750654D', '6200001G', '0000000A', '0000022Z'])('%s is a UAI', (uai) => {
  expect(isUai(uai)).toBe(true);
});

test.each(['0350028S', '0350082R', '0350028r', '350028R', '00350028R', '0350028', '0350028R\n', ''])(
  '%j is not',
  (text) => {
    expect(isUai(text)).toBe(false);
  },
);

test.each([
  [' 035 0028 r ', '0350028R'],
  ['350028R', '0350028R'],
  ['10001W', '0010001W'],
  ['350028S', '350028S'],
])('%j is put as %s', (text, uai) => {
  expect(normaliseUai(text)).toBe(uai);
});
