import { person, pupil, teacher } from '../support/ent';
import { arrival, ZOE } from '../support/sign-in';
import { Site } from '../support/site';
import { eventually } from '../support/system';

let site: any;

beforeAll(async () => {
  site = await Site.prepared();
  const { url } = site.ent;
  await site.addOrigin('cas1', '--protocol', '1');
  await site.addOrigin('cas3', '--protocol', '3');
  await site.addOrigin(
    'apart',
    ...['--login-url', `${url}/door?realm=a`, '--validate-url', `${url}/check?realm=a`, '--logout-url', `${url}/exit`],
  );
  await site.addOrigin('strict', '--case-sensitive');
  await site.addOrigin('patterns', '--teacher-pattern', '^ENS', '--pupil-pattern', '^ELV');
  await site.addOrigin('own', '--role-attribute', 'statut', '--teacher-values', 'prof, doc', '--pupil-values', 'élève');
  await site.importPupils([ZOE, ['ZOE.LEGOFF', 'Legoff', 'Zoélie', '6e A']], { origin: 'strict' });
  await site.serve();
});

const signIn = (reply: unknown, origin: string) => arrival(site, site.visitor().signIn(reply, origin));

test.each([
  ['cas1', '/cas1/login?service=', '/cas1/validate?service=', 'yes\nzoe\n'],
  ['ent', '/ent/login?service=', '/ent/serviceValidate?service=', pupil('zoe').body],
  ['cas3', '/cas3/login?service=', '/cas3/p3/serviceValidate?service=', pupil('zoe').body],
  ['apart', '/door?realm=a&service=', '/check?realm=a&service=', pupil('zoe').body],
])('%s logs in at %s and validates at %s', async (origin, login, validation, body) => {
  expect((await site.visitor().send(site.link(origin))).headers.location).toContain(site.ent.url + login);
  let asked: any;
  const reply = (request: any, response: any) => {
    asked = request;
    response.end(body);
  };
  expect(await signIn(reply, origin)).toBe('waiting');
  expect(asked.url.slice(0, validation.length)).toBe(validation);
  expect(asked.headers['user-agent']).toBe('labomep-connector');
});

test("the ENT's logout page is offered to those who sign out", async () => {
  const visitor = site.visitor();
  await visitor.signIn(pupil('zoe'), 'apart');
  expect((await visitor.open('/cas/logout')).html).toContain(`href="${site.ent.url}/exit"`);
});

test.each([
  ['strict', 'zoe.legoff', {}, 'Zoé'],
  ['strict', 'ZOE.LEGOFF', {}, 'Zoélie'],
  ['strict', 'Zoe.Legoff', {}, 'waiting'],
  ['patterns', 'ENS42', {}, 'onboarding'],
  ['patterns', 'ELV42', {}, 'waiting'],
  ['patterns', 'TUT42', {}, 'ROLE_NOT_ALLOWED'],
  ['own', 'claire', { statut: 'Doc' }, 'onboarding'],
  ['own', 'zoe', { statut: 'Élève', profile: 'Teacher' }, 'waiting'],
  ['own', 'paul', { statut: 'Teacher' }, 'ROLE_NOT_ALLOWED'],
])('at %s, %s with %j ends as %s', async (origin, login, attributes, expected) => {
  expect(await signIn(person(login, attributes), origin)).toBe(expected);
});

test('an origin is added, changed, disabled and enabled while the connector runs', async () => {
  const becomes = (expected: string) => eventually(async () => (await signIn(person('p1'), 'live')) === expected);
  expect(await signIn(person('p1'), 'live')).toBe('UNKNOWN_ORIGIN');
  await site.addOrigin('live');
  await becomes('waiting');
  await site.cli('origin', 'set', 'live', '--teacher-pattern', '^p');
  await becomes('onboarding');
  await site.cli('origin', 'disable', 'live');
  await becomes('ORIGIN_DISABLED');
  await site.cli('origin', 'enable', 'live');
  await becomes('onboarding');
  await site.cli('origin', 'set', 'live', '--ca-file', '');
  await becomes('ENT_CERTIFICATE');
});

test.each([
  ['an id of 15 characters', ['a'.repeat(15), '--cas-url', 'https://ent.invalid'], 'USAGE'],
  ['http off loopback', ['new', '--cas-url', 'http://ent.invalid/cas'], 'USAGE'],
  ['the login page as base URL', ['new', '--cas-url', 'https://ent.invalid/cas/login'], 'USAGE'],
  ['http for validation', ['new', '--cas-url', 'https://ent.invalid', '--validate-url', 'http://ent.invalid'], 'USAGE'],
  ['an unknown protocol', ['new', '--cas-url', 'https://ent.invalid', '--protocol', '4'], 'USAGE'],
  ['a broken pattern', ['new', '--cas-url', 'https://ent.invalid', '--pupil-pattern', '('], 'USAGE'],
  ['a pattern between slashes', ['new', '--cas-url', 'https://ent.invalid', '--pupil-pattern', '/^E/i'], 'USAGE'],
  ['the validation page as base URL', ['new', '--cas-url', 'https://ent.invalid/cas/validate'], 'USAGE'],
  ['a CA file without a certificate', ['new', '--cas-url', 'https://ent.invalid', '--ca-file', __filename], 'USAGE'],
  ['an id already taken', ['ent', '--cas-url', 'https://ent.invalid'], 'CONFLICT'],
])('`origin add` refuses %s', async (_what, args, code) => {
  expect((await site.json('origin', 'add', ...args)).errors).toMatchObject([{ code }]);
});

test('an empty name or protocol restores the default', async () => {
  await site.addOrigin('undo', '--name', 'Autre', '--protocol', '3');
  await site.cli('origin', 'set', 'undo', '--name', '', '--protocol', '');
  expect(await site.cli('origin', 'show', 'undo')).toMatchObject({ name: 'undo', protocol: 2 });
});

test('disabling an origin ends the sessions opened through it, and no other', async () => {
  for (const origin of ['leaky-1', 'leaky_1']) await site.addOrigin(origin);
  const [doubtful, sound] = [site.visitor(), site.visitor()];
  await eventually(async () => (await doubtful.signIn(teacher('anyone'), 'leaky_1')).name === 'onboarding');
  await sound.signIn(teacher('someone'), 'leaky-1');
  await site.cli('origin', 'disable', 'leaky_1');
  expect((await doubtful.open('/teacher/onboarding')).code).toBe('SIGNED_OUT');
  expect((await sound.open('/teacher/onboarding')).name).toBe('onboarding');
});

test('case cannot be ignored where that would merge two pupils', async () => {
  const { errors } = await site.json('origin', 'set', 'strict', '--no-case-sensitive');
  expect(errors).toMatchObject([{ code: 'CONFLICT' }]);
});

test('the service is also printed as a prefix', async () => {
  const { stdout } = await site.run('origin', 'show', 'ent');
  expect(/as a prefix:? +(\S+)/.exec(stdout)?.[1]).toBe(`${site.url}/sso/login.php`);
});
