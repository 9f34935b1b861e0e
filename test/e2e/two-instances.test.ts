import { createServer } from 'node:http';
import { pupil } from '../support/ent';
import { forwardTo, withBody } from '../support/http-handlers';
import { confirm, upload } from '../support/imports';
import { entCsv, SCHOOL, Site } from '../support/site';
import { eventually, freePort, listen } from '../support/system';
import {
  addressOf,
  entTeacher,
  identityOf,
  importTeacher,
  passwordSignIn,
  signUp,
  validate,
} from '../support/teachers';
import { request } from '../support/visitor';

const notices = [];
let site, instances;

beforeAll(async () => {
  const application = await listen(createServer(withBody((body, response) => response.end(void notices.push(body)))));
  site = await Site.prepared({ logoutUrl: `http://127.0.0.1:${application}/` });
  const ports = [await freePort(), await freePort()];
  instances = await Promise.all(ports.map((port) => site.serve({ port })));
  let turn = 0;
  const alternating = createServer(forwardTo(() => ports[turn++ % 2]));
  await listen(alternating, site.port);
});

test('a list previewed on one is applied on the other; its pupil signs in, is handed off and is signed out', async () => {
  const teacher = await entTeacher(site, 'claire');
  await confirm(teacher, await upload(teacher, entCsv([['ana', 'Petit', 'Ana', '6e A']])));
  const served = (route) =>
    instances.findIndex(({ logs }) => logs().some((line) => line.method === 'POST' && line.route === route));
  await eventually(() => served('/schools/:uai/import/preview') >= 0);
  expect([served('/schools/:uai/import'), served('/schools/:uai/import/preview')].sort()).toEqual([0, 1]);

  const visitor = site.visitor();
  const { ticket, entTicket, service } = await visitor.signIn(pupil('ana'));
  expect(await site.redeem(ticket)).toMatchObject({ nom: 'Petit', uai: [SCHOOL] });
  expect(await site.redeem(ticket)).toBe('INVALID_TICKET');
  await request(service, {
    method: 'POST',
    body: `<LogoutRequest><SessionIndex>${entTicket}</SessionIndex></LogoutRequest>`,
  });
  for (let instance = 0; instance < 2; instance++)
    expect((await visitor.open('/sso/continue')).code).toBe('SIGNED_OUT');
  await eventually(async () => !(await site.sql('SELECT empreinte FROM ticket WHERE session_id IS NULL')).length);
  expect(notices).toEqual([expect.stringContaining(ticket)]);
});

test('a sign-up is mailed once and validated', async () => {
  await signUp(site, 'karim');
  await validate(site, 'karim');
  expect((await identityOf(site, 'karim')).role).toBe('teacher');
  expect(site.smtp.unread(addressOf('karim'))).toEqual([]);
});

test('password attempts are counted across both', async () => {
  await importTeacher(site, 'target');
  const pages = await Promise.all(Array.from({ length: 16 }, () => passwordSignIn(site, 'target', 'a guess')));
  expect(pages.map(({ status }) => status).sort()).toEqual([...Array(10).fill(422), ...Array(6).fill(429)]);
});
