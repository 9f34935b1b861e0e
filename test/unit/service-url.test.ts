import { canonicalService, cleanServiceUrl, isBeneath } from '../../src/sso/handoff/service-url';

const HOME = 'https://labomep.test/app';

function isAllowed(service: string, registered = HOME) {
  const url = cleanServiceUrl(service);
  return !!url && isBeneath(url, registered);
}

test.each([HOME, `${HOME}/`, `${HOME}?a=1`, `${HOME}/seance/12?x=%2F#top`, 'HTTPS://LABOMEP.test:443/app/a/../b'])(
  '%s is beneath the registered URL',
  (service) => {
    expect(isAllowed(service)).toBe(true);
  },
);

test.each([
  '',
  '/app',
  '//labomep.test/app',
  'http://labomep.test/app',
  'https://labomep.test:8443/app',
  'https://labomep.test.other.test/app',
  'https://www.labomep.test/app',
  'https://labomep.test@other.test/app',
  'https://other.test\\@labomep.test/app',
  'https://someone@labomep.test/app',
  'blob:https://labomep.test/app',
  'javascript:alert(1)',
  'https://labomep.test/',
  `${HOME}lication`,
  `${HOME}/../admin`,
  `${HOME}/%2e%2E/admin`,
  `${HOME}/..%2fadmin`,
  `${HOME}/..%5Cadmin`,
  `${HOME}/%252e%252e/admin`,
  `${HOME}/..;/admin`,
])('%j is not', (service) => {
  expect(isAllowed(service)).toBe(false);
});

test('an application registered at the root has the whole site', () => {
  expect(isAllowed('https://labomep.test/any/page', 'https://labomep.test/')).toBe(true);
});

test.each([
  ['?ticket=ST-1', ''],
  ['?a=1&ticket=ST-1&ticket&b=%20#top', '?a=1&b=%20'],
  ['?%74icket=ST-1&a=1', '?a=1'],
  ['?tickets=2&my_ticket=3', '?tickets=2&my_ticket=3'],
])('an earlier ticket and a fragment are dropped from %s', (given, kept) => {
  expect(cleanServiceUrl(HOME + given)?.href).toBe(HOME + kept);
});

test.each([
  ['?a=1&b=2', '?b=2&a=1', true],
  ['?q=a%20b%2fc', '?q=a+b/c', true],
  ['?', '', true],
  ['?a=1', '?a=2', false],
  ['/one', '/two', false],
])('%j and %j are one service: %s', (one, other, same) => {
  expect(canonicalService(HOME + one) === canonicalService(HOME + other)).toBe(same);
});
