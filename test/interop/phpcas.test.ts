import { createServer } from 'node:https';
import { reach, startChromium } from '../support/chromium';
import { certificate } from '../support/ent';
import { forwardTo } from '../support/http-handlers';
import { startPhpLabomep } from '../support/php-labomep';
import { startRealCas } from '../support/real-cas';
import { NOAH, ZOE } from '../support/sign-in';
import { SCHOOL, Site } from '../support/site';
import { eventually, freePort, listen } from '../support/system';
import { request } from '../support/visitor';

let site: any, cas: any, php: any, newTab: any, stockUrl: string;

beforeAll(async () => {
  // phpCAS only speaks to CAS servers over https, so the connector stands behind a TLS proxy, as in production.
  const { key, cert, certFile } = certificate();
  const proxy = createServer(
    { key, cert },
    forwardTo(() => site.port),
  );
  const env = { PUBLIC_URL: `https://127.0.0.1:${await listen(proxy)}/connecteur` };
  const phpPort = await freePort();
  site = await Site.prepared({ env, serviceUrl: `http://127.0.0.1:${phpPort}/` });
  cas = await startRealCas({ trust: certFile });
  await site.cli('origin', 'add', 'django', ...cas.originOptions);
  await site.importPupils([ZOE, NOAH], { origin: 'django' });
  php = await startPhpLabomep(phpPort, {
    CONNECTOR_URL: site.url,
    CONNECTOR_CA: certFile,
    CONNECTOR_SECRET: site.secret,
  });
  const stockPort = await freePort();
  stockUrl = `http://127.0.0.1:${stockPort}/`;
  await site.cli('application', 'add', 'stock', '--service-url', stockUrl, '--no-secret');
  await startPhpLabomep(stockPort, { CONNECTOR_URL: site.url, CONNECTOR_CA: certFile }, (lines: string) =>
    lines.replace(/^.*CURLOPT_USERPWD.*$/m, ''),
  );
  newTab = await startChromium();
});

afterEach(() => expect(php.output()).not.toMatch(/PHP (Warning|Notice|Fatal)/));

function serveWith({ notices }: { notices: boolean }) {
  beforeAll(async () => {
    await site.cli('application', 'set', 'labomep', '--logout-url', notices ? site.serviceUrl : '');
    site.server = await site.serve();
  });
  afterAll(() => site.server.stop());
}

async function signIn(login: string, tab?: any) {
  tab ??= await newTab();
  await tab.goto(site.link('django'));
  await cas.logIn(tab, login);
  return tab;
}

async function greeting(tab: any, url = site.serviceUrl) {
  await tab.waitForURL(url);
  return tab.locator('h1').textContent();
}

// With no notice to end the last pupil's PHP session, only the manual's lines can.
describe('without logout notices', () => {
  serveWith({ notices: false });

  test('a pupil goes from the link, through django-cas-server, to a phpCAS page that greets her', async () => {
    const tab = await signIn('zoe.legoff');
    expect(await greeting(tab)).toBe('Bonjour Zoé Le Goff');
    const pupils = await site.cli('pupil', 'list', '--school', SCHOOL);
    expect(JSON.parse(await tab.locator('pre').textContent())).toEqual({
      accountId: pupils.find(({ login }: any) => login === 'zoe.legoff').id,
      person: {
        authenticationDate: expect.any(String),
        longTermAuthenticationRequestTokenUsed: 'false',
        isFromNewLogin: 'false',
        role: 'pupil',
        nom: 'Le Goff',
        prenom: 'Zoé',
        uai: SCHOOL,
        classe: '6e A',
        origin: 'django',
      },
      schools: [SCHOOL],
      groups: [],
    });
  });

  test.each([[['Latin']], [['Latin', 'Soutien maths']]])(
    "the manual's lines read the groups %j as a list",
    async (groups) => {
      const file = site.file(`Login;Nom;Prénom;Classe;Groupes\nnoah.petit;Petit;Noah;5e B;${groups.join('|')}\n`);
      await site.cli('pupil', 'import', file, '--school', SCHOOL, '--origin', 'django');
      const tab = await signIn('noah.petit');
      await greeting(tab);
      expect(JSON.parse(await tab.locator('pre').textContent()).groups).toEqual(groups);
    },
  );

  test('the next pupil in the same browser is not the last', async () => {
    const tab = await signIn('zoe.legoff');
    expect(await greeting(tab)).toBe('Bonjour Zoé Le Goff');
    await cas.forget(tab);
    expect(await greeting(await signIn('noah.petit', tab))).toBe('Bonjour Noah Petit');
  });

  test('a deep link opens from the connector session alone', async () => {
    const tab = await signIn('zoe.legoff');
    await greeting(tab);
    await cas.forget(tab);
    await tab.context().clearCookies({ name: 'PHPSESSID' });
    const page = `${site.serviceUrl}seance/12?titre=aire%20du%20carr%C3%A9&a=1`;
    await tab.goto(page);
    expect(await greeting(tab, page)).toBe('Bonjour Zoé Le Goff');
  });

  test('phpCAS with no secret gets a pupil who chooses her ENT to her deep link', async () => {
    const [tab, page] = [await newTab(), `${stockUrl}seance/12?a=1#exercice-3`];
    await tab.goto(page);
    await tab.getByText('Choisir mon ENT').click();
    await tab.locator('a[href*="origin=django"]').click();
    await cas.logIn(tab, 'zoe.legoff');
    expect(await greeting(tab, page)).toBe('Bonjour Zoé Le Goff');
  });

  test('a teacher without an account reaches onboarding', async () => {
    await reach(await signIn('claire.martin'), 'onboarding');
  });

  test('a parent is turned away', async () => {
    const tab = await signIn('paul.legoff');
    expect(await tab.locator('[data-code]').textContent()).toBe('ROLE_NOT_ALLOWED');
  });
});

describe('with logout notices', () => {
  serveWith({ notices: true });

  test.each([
    ["the ENT's logout", () => `${cas.url}/logout`],
    ['/cas/logout', () => `${site.url}/cas/logout`],
  ])('%s ends the phpCAS session', async (_logout, logoutUrl) => {
    const tab = await signIn('zoe.legoff');
    await greeting(tab);
    const { value } = (await tab.context().cookies()).find(({ name }: any) => name === 'PHPSESSID');
    const labomep = () => request(site.serviceUrl, { headers: { cookie: `PHPSESSID=${value}` } });
    expect((await labomep()).text).toContain('Bonjour Zoé');

    await tab.goto(logoutUrl());
    expect(await eventually(async () => (await labomep()).headers.location)).toContain(`${site.url}/cas/login?`);
    await tab.goto(site.serviceUrl);
    expect(tab.url()).toContain(`${site.url}/cas/login?`);
  });
});
