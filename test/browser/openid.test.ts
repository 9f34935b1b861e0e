import { createServer } from 'node:http';
import { join } from 'node:path';
import { reach, startChromium } from '../support/chromium';
import { fill, press } from '../support/demo';
import { certificate } from '../support/ent';
import { withBody } from '../support/http-handlers';
import { ZOE } from '../support/sign-in';
import { SCHOOL, Site } from '../support/site';
import { eventually, freePort, listen, startProcess } from '../support/system';
import { importTeacher, PASSWORD } from '../support/teachers';

const ACCOUNTS = {
  'zoe.legoff': { type: 'ELEVE', uai: [SCHOOL], family_name: 'Le Goff', given_name: 'Zoé' },
  'claire.martin': { type: 'ENSEIGNANT', uai: [SCHOOL], family_name: 'Martin', given_name: 'Claire' },
};
const SECRET = 'a secret: +/&%-_.~';
let site: any, newTab: any, issuer: string;
let notices = '';

beforeAll(async () => {
  const labomep = createServer(
    withBody((body, response) => {
      notices += body;
      response.end('Labomep');
    }),
  );
  const serviceUrl = `http://127.0.0.1:${await listen(labomep)}/`;
  site = await Site.prepared({ serviceUrl, logoutUrl: serviceUrl });

  // To a browser, localhost is another site than 127.0.0.1.
  const [port, { keyFile, certFile }] = [await freePort(), certificate()];
  issuer = `https://localhost:${port}`;
  const options = ['--client-id', 'labomep', '--client-secret-file', site.file(SECRET), '--ca-file', certFile];
  const origin = await site.cli('origin', 'add', 'oidc', '--oidc-issuer', issuer, ...options);
  const client = {
    client_id: 'labomep',
    client_secret: SECRET,
    redirect_uris: [origin.redirectUri],
    backchannel_logout_uri: origin.singleLogoutUrl,
    backchannel_logout_session_required: true,
  };
  const setup = JSON.stringify({ port, keyFile, certFile, client, accounts: ACCOUNTS });
  await startProcess(process.execPath, [join(__dirname, '../support/real-openid.mjs'), setup], { port });

  await site.importPupils([ZOE], { origin: 'oidc' });
  await importTeacher(site, 'cmartin');
  await site.serve();
  newTab = await startChromium();
});

async function atProvider() {
  const tab = await newTab();
  // The provider's pages ask for a web font.
  await tab.route(/^https:\/\/fonts\./, (route) => route.abort());
  await tab.goto(site.link('oidc'));
  return tab;
}

async function signInAs(login: string) {
  const tab = await atProvider();
  await tab.locator('[name=login]').fill(login);
  await tab.locator('[name=password]').fill('any');
  await press(tab, 'Sign-in');
  await press(tab, 'Continue');
  return tab;
}

async function ticketOf(tab: any) {
  await tab.waitForURL((url: URL) => url.href.startsWith(site.serviceUrl));
  return new URL(tab.url()).searchParams.get('ticket')!;
}

const askForTicket = (tab: any) => tab.goto(`${site.url}/cas/login?service=${encodeURIComponent(site.serviceUrl)}`);

async function signOutAtProvider(tab: any, ticket: string) {
  await tab.goto(`${issuer}/session/end`);
  await press(tab, 'Yes, sign me out');
  await tab.waitForURL(/success/);
  await eventually(() => notices.includes(ticket));
  await askForTicket(tab);
  await reach(tab, 'login');
}

test('`origin check` passes oidc-provider', async () => {
  expect(await site.json('origin', 'check', 'oidc')).toMatchObject({ ok: true });
});

test('a pupil and a teacher sign in through it, and its back channel signs each out', async () => {
  const pupil = await signInAs('zoe.legoff');
  const pupilTicket = await ticketOf(pupil);
  expect(await site.redeem(pupilTicket)).toMatchObject({ role: 'pupil', prenom: 'Zoé', origin: 'oidc' });

  const teacher = await signInAs('claire.martin');
  await reach(teacher, 'onboarding');
  await fill(teacher, { Identifiant: 'cmartin', 'Mot de passe': PASSWORD });
  await teacher.keyboard.press('Enter');
  const teacherTicket = await ticketOf(teacher);
  expect(await site.redeem(teacherTicket)).toMatchObject({ role: 'teacher', prenom: 'Claire', origin: 'oidc' });

  await signOutAtProvider(pupil, pupilTicket);
  await askForTicket(teacher);
  expect(await site.redeem(await ticketOf(teacher))).toMatchObject({ prenom: 'Claire' });
  await signOutAtProvider(teacher, teacherTicket);
});

test('someone who cancels there is told so', async () => {
  const tab = await atProvider();
  await press(tab, 'Cancel');
  await tab.locator('[data-code]').waitFor();
  expect(await tab.locator('[data-code]').getAttribute('data-code')).toBe('SIGN_IN_DECLINED');
});
