import { pupil } from '../support/ent';
import { askForTicket, copyOf, leaveForEnt, NOAH, ZOE } from '../support/sign-in';
import { Site } from '../support/site';

const COOKIE = 'labomep_session';
let site: any;

beforeAll(async () => {
  site = await Site.start({ env: { SESSION_IDLE_MINUTES: '30', SESSION_MAX_HOURS: '2' }, ownProcess: true });
  await site.importPupils([ZOE, NOAH]);
});

async function signedIn(login = 'zoe.legoff') {
  const visitor = site.visitor();
  await visitor.signIn(pupil(login));
  return visitor;
}

const hasSession = async (visitor: any) => !!(await askForTicket(visitor)).ticket;
const partsOf = (visitor: any) => visitor.cookies.get(COOKIE).split('.');

function letPass(visitor: any, minutes: number) {
  const values = [minutes * 60_000, minutes * 60_000, partsOf(visitor)[0]];
  return site.sql('UPDATE session SET vue_le = vue_le - ?, expire_le = expire_le - ? WHERE id = ?', values);
}

test.each([
  ['ends when idle', [31], [false]],
  ['lasts while in use, up to its absolute limit', [28, 28, 28, 28, 9], [true, true, true, true, false]],
])('a session %s', async (_rule, pauses, expected) => {
  const visitor = await signedIn();
  const alive = [];
  for (const minutes of pauses) {
    await letPass(visitor, minutes);
    alive.push(await hasSession(visitor));
  }
  expect(alive).toEqual(expected);
});

test("the waiting page's own polling keeps no session alive", async () => {
  const visitor = await signedIn('unknown');
  await letPass(visitor, 20);
  expect((await visitor.send('/sso/waiting/status')).status).toBe(200);
  await letPass(visitor, 20);
  expect((await visitor.send('/sso/waiting/status')).status).toBe(401);
});

test('the link opens a new session after one has expired', async () => {
  const visitor = await signedIn();
  await letPass(visitor, 200);
  await visitor.signIn(pupil('zoe.legoff'));
  expect(await hasSession(visitor)).toBe(true);
});

test('the cookie is HttpOnly, SameSite=Lax and gone when the browser closes', async () => {
  const visitor = site.visitor();
  const { headers } = await visitor.send(site.ent.issue(await leaveForEnt(visitor), pupil('zoe.legoff')).url);
  expect(headers['set-cookie']).toEqual([`${COOKIE}=${visitor.cookies.get(COOKIE)}; Path=/; HttpOnly; SameSite=Lax`]);
});

test.each(['zoe.legoff', 'noah.petit'])("Zoé's cookie is worthless once %s has signed in there", async (login) => {
  const visitor = await signedIn();
  const before = copyOf(visitor);
  expect(await hasSession(before)).toBe(true);
  await visitor.signIn(pupil(login));
  expect([await hasSession(before), await hasSession(visitor)]).toEqual([false, true]);
});

test('what the database holds of a session signs nobody in', async () => {
  const [id, secret] = partsOf(await signedIn());
  const [row] = await site.sql('SELECT * FROM session WHERE id = ?', [id]);
  expect(JSON.stringify(row)).not.toContain(secret);
  for (const cookie of [id, `${id}.`, `${id}.${row.secret}`, `${id}.${'0'.repeat(48)}`, '%E0%A4%A']) {
    const visitor = site.visitor();
    visitor.cookies.set(COOKIE, cookie);
    const page = await askForTicket(visitor);
    expect(page.ticket).toBeUndefined();
    expect(page.status).toBeLessThan(500);
  }
});

test('a session, and a sign-in under way, outlive the process', async () => {
  const [visitor, leaving] = [await signedIn(), site.visitor()];
  const service = await leaveForEnt(leaving);
  await site.server.stop();
  site.server = await site.serve();
  expect(await hasSession(visitor)).toBe(true);
  expect((await leaving.send(site.ent.issue(service, pupil('noah.petit')).url)).headers.location).toContain('ticket=');
});
