import { loginKey } from '../../src/basics/login-key';
import { MAX_KEY_LENGTH, MAX_LOGIN_LENGTH, MAX_ORIGIN_LENGTH } from '../../src/basics/lengths';

const ENT = { id: 'ent', caseSensitive: false };
const STRICT = { id: 'ent', caseSensitive: true };

test.each([
  ['spaces around', ' zoe\t', 'zoe', true, true],
  ['the form of an accent', 'zoe\u0301', 'zoé', true, true],
  ['case', 'ZOÉ', 'zoé', true, false],
  ['an accent', 'zoé', 'zoe', false, false],
  ['a space inside', 'le goff', 'legoff', false, false],
  ['leading zeros', '007', '7', false, false],
])('logins that differ by %s', (_what, one, other, sameByDefault, sameIfCaseSensitive) => {
  expect(loginKey(ENT, one) === loginKey(ENT, other)).toBe(sameByDefault);
  expect(loginKey(STRICT, one) === loginKey(STRICT, other)).toBe(sameIfCaseSensitive);
});

test('a login is someone else at another origin', () => {
  expect(loginKey({ ...ENT, id: 'ent2' }, 'zoe')).not.toBe(loginKey(ENT, 'zoe'));
  expect(loginKey({ ...ENT, id: 'ent2' }, 'zoe')).not.toBe(loginKey(ENT, '2zoe'));
});

test('the longest key fits its column, though lower case lengthens some letters', () => {
  const key = loginKey({ ...ENT, id: 'x'.repeat(MAX_ORIGIN_LENGTH) }, 'İ'.repeat(MAX_LOGIN_LENGTH));
  expect([...key].length).toBeLessThanOrEqual(MAX_KEY_LENGTH);
});
