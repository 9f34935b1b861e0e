import { createServer, type ServerResponse } from 'node:http';
import { pupil } from '../support/ent';
import { withBody } from '../support/http-handlers';
import { LOGOUT_FORMS, logoutXml } from '../support/logout-forms';
import { askForTicket, copyOf, NOAH, ZOE } from '../support/sign-in';
import { OTHER_SCHOOL, Site } from '../support/site';
import { eventually, freePort, listen } from '../support/system';
import { request } from '../support/visitor';

let site: any;
let status: number;
let location = '';
const credentials: Record<string, string> = {};
/** The tickets named by the notices that Labomep got. */
const notices: string[] = [];
const unanswered = new Set<ServerResponse>();

beforeAll(async () => {
  const labomep = createServer(
    withBody((body, response) => {
      const xml = new URLSearchParams(body).get('logoutRequest') ?? '';
      notices.push(/<samlp:SessionIndex>(.*)<\/samlp:SessionIndex>/.exec(xml)?.[1] ?? '');
      response.writeHead(status, { location }).end();
    }),
  );
  const dead = createServer((_request, response) => {
    unanswered.add(response.on('close', () => unanswered.delete(response)));
  });
  site = await Site.prepared({ logoutUrl: `http://127.0.0.1:${await listen(labomep)}/` });
  const applications = { dead: ['--logout-url', `http://127.0.0.1:${await listen(dead)}/`], untold: [] };
  for (const [id, options] of Object.entries(applications)) {
    const { secret } = await site.cli(
      'application',
      'add',
      id,
      '--service-url',
      `${site.serviceUrl}/${id}`,
      ...options,
    );
    credentials[id] = `${id}:${secret}`;
  }
  await site.addOrigin('literal', '--literal-service');
  await site.importPupils([ZOE, NOAH]);
  await site.importPupils([ZOE], { origin: 'literal', uai: OTHER_SCHOOL });
  site.server = await site.serve();
});

beforeEach(() => {
  status = 200;
});

/** Zoé, signed in as far as Labomep. */
async function inLabomep(origin = 'ent') {
  const visitor = site.visitor();
  const trip = await visitor.signIn(pupil('zoe.legoff'), origin);
  expect(await site.redeem(trip.ticket)).toMatchObject({ prenom: 'Zoé' });
  return { visitor, ...trip };
}

async function alsoEnter(visitor: any, application: string) {
  const service = `${site.serviceUrl}/${application}`;
  const { ticket } = await askForTicket(visitor, service);
  expect(await site.redeem(ticket, { service, credentials: credentials[application] })).toHaveProperty('user');
}

const entLogout = ({ service, entTicket }: any, encode = LOGOUT_FORMS['a form field']) =>
  request(service, { method: 'POST', ...encode(logoutXml(entTicket)) });
const hasSession = async (visitor: any) => !!(await askForTicket(visitor)).ticket;
const noticesOf = (ticket: string) => notices.filter((named) => named === ticket).length;

describe("the ENT's single logout", () => {
  test.each(Object.entries(LOGOUT_FORMS))(
    'as %s ends the session and its tickets, and is passed on',
    async (_form, encode) => {
      const zoe = await inLabomep();
      const unredeemed = (await askForTicket(zoe.visitor)).ticket;
      expect((await entLogout(zoe, encode)).status).toBe(200);
      expect(await hasSession(zoe.visitor)).toBe(false);
      expect(await site.redeem(unredeemed)).toBe('INVALID_TICKET');
      await eventually(() => noticesOf(zoe.ticket));
    },
  );

  test('works on a literal service URL', async () => {
    const zoe = await inLabomep('literal');
    await entLogout(zoe);
    expect(await hasSession(zoe.visitor)).toBe(false);
  });

  test("works at the origin's fixed address, and at no other's", async () => {
    const zoe = await inLabomep();
    const logoutAt = (origin: string) => entLogout({ ...zoe, service: `${site.url}/sso/logout/${origin}` });
    expect([(await logoutAt('other')).status, (await logoutAt('unknown')).code]).toEqual([200, 'UNKNOWN_ORIGIN']);
    expect(await hasSession(zoe.visitor)).toBe(true);
    expect((await logoutAt('ent')).status).toBe(200);
    expect(await hasSession(zoe.visitor)).toBe(false);
    await eventually(() => noticesOf(zoe.ticket));
  });

  test('spares the same pupil at another computer', async () => {
    const [here, there] = [await inLabomep(), await inLabomep()];
    await entLogout(here);
    await eventually(() => noticesOf(here.ticket));
    expect([await hasSession(there.visitor), noticesOf(there.ticket)]).toEqual([true, 0]);
  });

  test("ends nothing, and says nothing, for an unknown ticket or another origin's", async () => {
    const zoe = await inLabomep();
    expect((await entLogout({ ...zoe, entTicket: 'ST-unknown' })).status).toBe(200);
    expect((await entLogout({ ...zoe, service: site.link('other') })).status).toBe(200);
    expect(await hasSession(zoe.visitor)).toBe(true);
  });

  test.each([
    ['no body', undefined, 400, 'BAD_LOGOUT_REQUEST'],
    ['another form', 'login=zoe', 400, 'BAD_LOGOUT_REQUEST'],
    ['too large a body', logoutXml('ST-1', ' '.repeat(70_000)), 413, 'REQUEST_TOO_LARGE'],
  ])('is refused with %s', async (_what, body, refusal, code) => {
    const page = await request(site.link(), { method: 'POST', body });
    expect([page.status, page.code]).toEqual([refusal, code]);
  });
});

describe('/cas/logout', () => {
  test('ends the session itself, not only its cookie, and names each ticket that Labomep redeemed', async () => {
    const { visitor, ticket } = await inLabomep();
    const second = (await askForTicket(visitor)).ticket;
    await site.redeem(second);
    const before = copyOf(visitor);
    expect((await visitor.open('/cas/logout')).name).toBe('signed-out');
    expect(await hasSession(before)).toBe(false);
    await eventually(() => noticesOf(ticket) && noticesOf(second));
  });

  test('leads back to an application, and nowhere else', async () => {
    const leaveFor = async (service: string) =>
      (await site.visitor().send(`/cas/logout?service=${encodeURIComponent(service)}`)).headers.location;
    expect(await leaveFor(`${site.serviceUrl}/bye`)).toBe(`${site.serviceUrl}/bye`);
    expect(await leaveFor('https://elsewhere.invalid/')).toBeUndefined();
  });
});

describe('a logout notice', () => {
  test('is sent when the next pupil takes the computer', async () => {
    const { visitor, ticket } = await inLabomep();
    await visitor.signIn(pupil('noah.petit'));
    await eventually(() => noticesOf(ticket));
  });

  test('is logged and tried again after a failure', async () => {
    const zoe = await inLabomep();
    status = 503;
    await entLogout(zoe);
    const line = await eventually(() => site.server.logs().find(({ event }: any) => event === 'logout-notice-failed'));
    expect(line).toMatchObject({ application: 'labomep', detail: 'HTTP 503', willRetry: true });
    status = 200;
    await site.sql('UPDATE ticket SET avis_apres = 0');
    await eventually(() => noticesOf(zoe.ticket) === 2);
  });

  test("is taken by a redirect only if that is to the connector's sign-in page", async () => {
    const zoe = await inLabomep();
    [status, location] = [301, '/labomep/?secret=1'];
    await entLogout(zoe);
    await eventually(() =>
      site.server.logs().some(({ detail }: any) => /^HTTP 301 to http.*\/labomep\/$/.test(detail)),
    );
    [status, location] = [302, `${site.url}/cas/login?service=x`];
    await site.sql('UPDATE ticket SET avis_apres = 0');
    await eventually(async () => !(await site.sql('SELECT 1 FROM ticket WHERE session_id IS NULL')).length);
    expect(noticesOf(zoe.ticket)).toBe(2);
  });

  test('goes once for each of more sessions than a round holds, from two instances', async () => {
    const second = await site.serve({ port: await freePort() });
    const tickets: string[] = [];
    for (let round = 0; round < 10; round++)
      for (const { ticket } of await Promise.all(Array.from({ length: 45 }, () => inLabomep()))) tickets.push(ticket);
    await site.sql('DELETE FROM session');
    await eventually(async () => !(await site.sql('SELECT 1 FROM ticket')).length);
    await second.stop();
    expect(new Set(tickets.map(noticesOf))).toEqual(new Set([1]));
  });

  test('leaves no ticket behind, nor does an application that takes none', async () => {
    const zoe = await inLabomep();
    await alsoEnter(zoe.visitor, 'untold');
    await askForTicket(zoe.visitor);
    await entLogout(zoe);
    await eventually(async () => !(await site.sql('SELECT 1 FROM ticket WHERE session_id IS NULL')).length);
    expect(noticesOf(zoe.ticket)).toBe(1);
  });

  test('that an application never answers holds up no ENT, pupil or other application', async () => {
    const [first, second] = [await inLabomep(), await inLabomep()];
    await alsoEnter(first.visitor, 'dead');
    expect((await entLogout(first)).status).toBe(200);
    await eventually(() => unanswered.size);
    expect((await second.visitor.open('/cas/logout')).name).toBe('signed-out');
    await eventually(() => noticesOf(first.ticket) && noticesOf(second.ticket));
    expect(unanswered.size).toBe(1);
    for (const response of unanswered) response.destroy();
  });
});
