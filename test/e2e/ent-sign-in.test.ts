import { person, pupil, teacher } from '../support/ent';
import { arrival, askForTicket, leaveForEnt, linkOf, NOAH, ZOE } from '../support/sign-in';
import { OTHER_SCHOOL, SCHOOL, Site } from '../support/site';
import { eventually } from '../support/system';

let site: any;
const parent = (login: string) => person(login, { profile: 'National_2' });

beforeAll(async () => {
  site = await Site.prepared();
  await site.addOrigin('literal', '--literal-service');
  await site.importPupils([ZOE, NOAH]);
  await site.importPupils([ZOE, NOAH], { origin: 'literal', uai: OTHER_SCHOOL });
  await site.serve();
});

test('an imported pupil goes from the link to the application', async () => {
  const { ticket } = await site.visitor().signIn(pupil('zoe.legoff'));
  expect(await site.redeem(ticket)).toEqual({
    user: expect.any(String),
    role: 'pupil',
    nom: 'Le Goff',
    prenom: 'Zoé',
    classe: '6e A',
    uai: [SCHOOL],
    origin: 'ent',
  });
});

test.each([
  ['a known login with no word on the role', person('zoe.legoff'), 'Zoé'],
  ['a login in the case in which it was typed', pupil(' Zoe.LeGoff '), 'Zoé'],
  ['a login with one more accent', pupil('zoé.legoff'), 'waiting'],
  ['an unknown login with no word on the role', person('someone'), 'waiting'],
  ['a teacher without an account', teacher('claire'), 'onboarding'],
  ['a teacher who is also a parent', person('claire', { profile: ['National_2', 'National_3'] }), 'onboarding'],
  ['a teacher imported as a pupil', teacher('zoe.legoff'), 'onboarding'],
  ['a parent imported as a pupil', parent('zoe.legoff'), 'ROLE_NOT_ALLOWED'],
])('%s', async (_who, reply, expected) => {
  expect(await arrival(site, site.visitor().signIn(reply))).toBe(expected);
});

test('pupils whose tickets are validated at the same time each get their own identity', async () => {
  const answers: (() => void)[] = [];
  const trips = [];
  for (const login of ['zoe.legoff', 'noah.petit']) {
    const reply = (_request: unknown, response: any) => answers.push(() => response.end(pupil(login).body));
    trips.push(arrival(site, site.visitor().signIn(reply)));
    await eventually(() => answers.length === trips.length);
  }
  answers[0]();
  expect(await Promise.race(trips.map(async (trip, turn) => [turn, await trip]))).toEqual([0, 'Zoé']);
  answers[1]();
  expect(await trips[1]).toBe('Noah');
});

test('the same login at another origin is someone else', async () => {
  expect(await arrival(site, site.visitor().signIn(pupil('zoe.legoff'), 'other'))).toBe('waiting');
});

test.each([
  ['application=labomep', 'UNKNOWN_ORIGIN'],
  ['origin=nowhere&application=labomep', 'UNKNOWN_ORIGIN'],
  ['origin=ent&origin=other&application=labomep', 'UNKNOWN_ORIGIN'],
  ['state=nonsense&ticket=ST-1', 'UNKNOWN_ORIGIN'],
  ['origin=ent', 'UNKNOWN_APPLICATION'],
  ['origin=ent&application=nothing', 'UNKNOWN_APPLICATION'],
])('the link ?%s is refused as %s', async (query, code) => {
  const page = await site.visitor().open(`/sso/login.php?${query}`);
  expect([page.status, page.code]).toEqual([404, code]);
});

describe('the waiting page', () => {
  test('says whom to ask and shows the login, as text', async () => {
    const visitor = site.visitor();
    const page = await visitor.signIn(pupil('<b>Léa</b>'));
    expect([page.status, page.name]).toEqual([200, 'waiting']);
    expect(page.text).toMatch(/Dis-le à ton professeur.*<b>Léa<\/b>.*Réessayer/);
    expect((await visitor.open(page.url)).name).toBe('waiting');
    expect((await askForTicket(visitor)).ticket).toBeUndefined();
  });

  test('lets the pupil in by its retry button once she is imported', async () => {
    const visitor = site.visitor();
    const isReady = async () => JSON.parse((await visitor.send('/sso/waiting/status')).html).ready;
    const page = await visitor.signIn(pupil('ines'));
    expect(await isReady()).toBe(false);
    await site.importPupils([ZOE, NOAH, ['ines', 'Roux', 'Inès', '6e A']]);
    expect(await isReady()).toBe(true);
    expect(await arrival(site, visitor.open(linkOf(page, 'Réessayer'), { reply: pupil('ines') }))).toBe('Inès');
  });

  test('has a way on for teachers when the ENT gave no role', async () => {
    const visitor = site.visitor();
    const page = await visitor.signIn(person('unsaid'));
    expect((await visitor.open(linkOf(page, 'Je suis professeur'))).name).toBe('onboarding');
  });

  test('has none for someone whom the ENT calls a pupil', async () => {
    const visitor = site.visitor();
    expect((await visitor.signIn(pupil('curious'))).text).not.toContain('Je suis professeur');
    expect((await visitor.open('/teacher/onboarding')).name).not.toBe('onboarding');
  });
});

describe('the service URL', () => {
  test('comes from PUBLIC_URL whatever the headers say, with a single parameter', async () => {
    const headers = { host: 'other.invalid', 'x-forwarded-host': 'other.invalid', 'x-forwarded-proto': 'https' };
    const { location } = (await site.visitor().send(site.link(), { headers })).headers;
    const service = new URL(new URL(location).searchParams.get('service')!);
    expect(service.origin + service.pathname).toBe(`${site.url}/sso/login.php`);
    expect([...service.searchParams.keys()]).toEqual(['state']);
  });

  test('is the link itself for an origin that asks so, even if its parameters come back reordered', async () => {
    const visitor = site.visitor();
    const service = await leaveForEnt(visitor, 'literal');
    expect(service).toBe(site.link('literal'));
    const { ticket } = site.ent.issue(service, pupil('zoe.legoff'));
    const query = new URLSearchParams({ application: 'labomep', ticket, origin: 'literal' });
    expect(await arrival(site, visitor.open(`/sso/login.php?${query}`, { reply: pupil('asked.again') }))).toBe('Zoé');
  });
});

describe.each(['ent', 'literal'])('through the origin %s', (origin) => {
  test("another browser's ticket is not used: the ENT is asked again", async () => {
    const { url } = site.ent.issue(await leaveForEnt(site.visitor(), origin), pupil('noah.petit'));
    expect(await arrival(site, site.visitor().open(url, { reply: pupil('zoe.legoff') }))).toBe('Zoé');
  });

  test('a ticket that the portal put on the link restarts the round trip', async () => {
    const { url } = site.ent.issue(site.link(origin), pupil('noah.petit'));
    expect(await arrival(site, site.visitor().open(url, { reply: pupil('zoe.legoff') }))).toBe('Zoé');
  });

  test('blocked cookies get an explanation, not a loop', async () => {
    const visitor = Object.assign(site.visitor(), { keepsCookies: false });
    const page = await visitor.signIn(pupil('zoe.legoff'), origin);
    expect([page.status, page.code]).toEqual([400, 'COOKIES_BLOCKED']);
  });

  test.each([
    ['no ticket', ''],
    ['an empty ticket', '&ticket='],
    ['an escaped address', '&amp;ticket=ST-1'],
    ['two tickets', '&ticket=ST-1&ticket=ST-2'],
  ])('an ENT that always returns with %s ends on a page, from which one can try again', async (_what, tail) => {
    const visitor = site.visitor();
    let page = await visitor.send(site.link(origin));
    for (let hop = 0; hop < 6 && page.headers.location; hop++) {
      const next = new URL(page.headers.location, site.url);
      page = await visitor.send(next.origin === site.ent.url ? next.searchParams.get('service') + tail : next.href);
    }
    expect(page.code).toBe('SIGN_IN_EXPIRED');
    expect(await arrival(site, visitor.open(linkOf(page, 'Réessayer'), { reply: pupil('zoe.legoff') }))).toBe('Zoé');
  });

  test.each([
    { method: 'HEAD' },
    { headers: { 'sec-purpose': 'prefetch;prerender' } },
    { headers: { purpose: 'prefetch' } },
    { headers: { 'x-moz': 'prefetch' } },
  ])('%j spends no ticket', async (options) => {
    const visitor = site.visitor();
    const { url } = site.ent.issue(await leaveForEnt(visitor, origin), pupil('zoe.legoff'));
    const { headers } = await visitor.send(url, options);
    expect([headers['set-cookie'], headers['cache-control']]).toEqual([undefined, 'no-store']);
    expect(await arrival(site, visitor.open(url, { reply: pupil('asked.again') }))).toBe('Zoé');
  });

  test('two tabs both work', async () => {
    const visitor = site.visitor();
    const reply = pupil('zoe.legoff');
    const services = [await leaveForEnt(visitor, origin), await leaveForEnt(visitor, origin)];
    const tabs = [];
    for (const service of services) tabs.push(await visitor.open(site.ent.issue(service, reply).url, { reply }));
    for (const tab of tabs) expect(await arrival(site, tab)).toBe('Zoé');
  });
});

test('the round trip restarts only once', async () => {
  const visitor = site.visitor();
  const restart = await visitor.send(`${site.link()}&ticket=ST-1`);
  const service = new URL((await visitor.send(restart.headers.location)).headers.location).searchParams.get('service');
  visitor.cookies.set('labomep_browser', 'another');
  const page = await visitor.send(site.ent.issue(service, pupil('zoe.legoff')).url);
  expect([page.status, page.code]).toEqual([400, 'SIGN_IN_EXPIRED']);
});

test('a link in a frame offers a tab, on a page that may be framed', async () => {
  const page = await site.visitor().send(site.link(), { headers: { 'sec-fetch-dest': 'iframe' } });
  expect([page.status, page.name]).toEqual([200, 'framed']);
  expect(linkOf(page, 'nouvel onglet')).toBe(site.link());
  expect(page.headers['content-security-policy']).toContain('frame-ancestors *');
});

describe('the next person at a computer', () => {
  test.each([
    ['a pupil', pupil('noah.petit'), 'Noah'],
    ['a pupil without an account', pupil('someone'), 'waiting'],
    ['a parent', parent('paul'), 'ROLE_NOT_ALLOWED'],
  ])("%s ends the last pupil's session and tickets", async (_who, reply, expected) => {
    const visitor = site.visitor();
    const { ticket } = await visitor.signIn(pupil('zoe.legoff'));
    expect(await arrival(site, visitor.signIn(reply))).toBe(expected);
    expect(await arrival(site, askForTicket(visitor))).not.toBe('Zoé');
    expect(await site.redeem(ticket)).toBe('INVALID_TICKET');
  });

  test('is not the last pupil after giving up at the ENT', async () => {
    const visitor = site.visitor();
    await visitor.signIn(pupil('zoe.legoff'));
    expect(await arrival(site, askForTicket(visitor))).toBe('Zoé');
    await leaveForEnt(visitor);
    expect((await askForTicket(visitor)).ticket).toBeUndefined();
  });
});
