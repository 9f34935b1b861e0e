import { longDate, longDateAndTime, shortDate } from '../../src/basics/french-dates';

test.each([
  ['2026-09-01T10:00Z', '1er septembre 2026', '01/09/2026'],
  ['2026-12-31T23:30Z', '1er janvier 2027', '01/01/2027'],
  ['2026-09-02T10:00Z', '2 septembre 2026', '02/09/2026'],
  ['2026-09-11T10:00Z', '11 septembre 2026', '11/09/2026'],
  ['2026-10-31T10:00Z', '31 octobre 2026', '31/10/2026'],
])('%s is %s in Paris', (instant, long, short) => {
  expect([longDate(new Date(instant)), shortDate(new Date(instant))]).toEqual([long, short]);
});

test('a time follows its date', () => {
  expect(longDateAndTime(new Date('2026-09-01T06:05Z'))).toBe('1er septembre 2026 à 08:05');
});
