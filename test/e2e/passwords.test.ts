import { Site } from '../support/site';
import { addressOf, classicTeacher, followLink, importTeacher, PASSWORD, passwordSignIn } from '../support/teachers';

const NEW_PASSWORD = 'un tout nouveau secret';
let site;
beforeAll(async () => {
  site = await Site.start();
});

async function forgot(login) {
  const visitor = site.visitor();
  return visitor.submit(await visitor.open('/password/forgot'), '/forgot', { login });
}

const guess = (login, times) =>
  Promise.all(Array.from({ length: times }, () => passwordSignIn(site, login, 'a guess')));
const loginPath = (query = '') => `/cas/login?service=${encodeURIComponent(site.serviceUrl)}${query}`;

test('the application gets a ticket at once from a session, unless it asks to renew', async () => {
  const visitor = await classicTeacher(site, 'regular');
  const { ticket } = await visitor.open(loginPath());
  expect(await site.redeem(ticket, { renew: 'true' })).toBe('INVALID_TICKET');
  const form = await visitor.open(loginPath('&renew=true'));
  const renewed = await visitor.submit(form, '/cas/login', { login: 'regular', password: PASSWORD });
  expect((await site.redeem(renewed.ticket, { renew: 'true' })).role).toBe('teacher');
});

test('without a session, gateway goes back with no ticket, and the form offers the ENTs', async () => {
  expect(await site.visitor().open(loginPath('&gateway=true'))).toMatchObject({ name: 'application', ticket: null });
  expect((await site.visitor().open('/')).html).toMatch(/href="\/sso\/login.php\?origin[^"]*ent[^"]*labomep">Mon ENT/);
});

test('the form sends nobody to a service that is not registered', async () => {
  await importTeacher(site, 'lured');
  const visitor = site.visitor();
  const values = { login: 'lured', password: PASSWORD, service: 'https://example.org/' };
  expect((await visitor.submit(await visitor.open(loginPath()), '/cas/login', values)).code).toBe('UNKNOWN_SERVICE');
});

test('ten guesses lock a name, known or not, and nobody else at the same address', async () => {
  await importTeacher(site, 'target');
  await importTeacher(site, 'bystander');
  for (const login of ['target', 'no-such-account']) {
    const statuses = (await guess(login, 12)).map(({ status }) => status);
    expect(statuses.sort()).toEqual([...Array(10).fill(422), 429, 429]);
  }
  expect((await passwordSignIn(site, 'target')).status).toBe(429);
  expect((await passwordSignIn(site, addressOf('target'))).status).toBe(422);
  expect((await passwordSignIn(site, 'bystander')).name).toBe('application');
  await site.sql('UPDATE limite SET expire_le = expire_le - 900001');
  expect((await passwordSignIn(site, 'target')).name).toBe('application');
});

test('signing in is not throttled, only failing is', async () => {
  await importTeacher(site, 'busy');
  for (let time = 0; time < 12; time++) expect((await passwordSignIn(site, 'busy')).name).toBe('application');
});

test('a forgotten password is replaced once, which ends sessions and lifts the lock', async () => {
  const visitor = await classicTeacher(site, 'forgetful');
  await guess('forgetful', 10);
  expect((await forgot('forgetful')).text).toBe((await forgot('unheard-of')).text);
  const { link } = await site.smtp.next(addressOf('forgetful'));
  expect((await followLink(site, link, { password: 'aaaaaaaaaaaaaa' })).status).toBe(422);
  expect((await followLink(site, link, { password: NEW_PASSWORD })).name).toBe('password-changed');
  expect((await followLink(site, link, { password: 'encore un autre secret' })).name).toBe('password-already-changed');

  expect((await visitor.open('/teacher')).code).toBe('SIGNED_OUT');
  expect((await passwordSignIn(site, 'forgetful')).status).toBe(422);
  expect((await passwordSignIn(site, 'forgetful', NEW_PASSWORD)).name).toBe('application');
  expect((await site.smtp.next(addressOf('forgetful'))).subject).toContain('a changé');
});

test('a password link lasts an hour and serves no other purpose', async () => {
  await importTeacher(site, 'late');
  await forgot(addressOf('late'));
  const { link } = await site.smtp.next(addressOf('late'));
  expect((await followLink(site, link.replace('/password/reset', '/teacher/validate'))).code).toBe('LINK_EXPIRED');
  await site.sql('UPDATE jeton SET expire_le = expire_le - 3600001');
  expect((await followLink(site, link, { password: NEW_PASSWORD })).code).toBe('LINK_EXPIRED');
});

test('asking again and again sends five mails, and the page does not change', async () => {
  await importTeacher(site, 'pestered');
  const pages = await Promise.all(
    [...Array(7).keys()].map((turn) => forgot(turn % 2 ? 'pestered' : addressOf('pestered'))),
  );
  expect(new Set(pages.map(({ text }) => text)).size).toBe(1);
  expect(await site.cli('mail', 'list', '--all', '--to', addressOf('pestered'))).toHaveLength(5);
});

test.each(['/', '/cas/login'])('%s asks who is there, whoever was there before', async (path) => {
  const login = `earlier${path.length}`;
  await importTeacher(site, login);
  const { visitor } = await passwordSignIn(site, login);
  expect((await visitor.open(path)).name).toBe('login');
});
