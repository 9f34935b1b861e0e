import { createServer } from 'node:http';
import { startChromium } from '../support/chromium';
import { pupil } from '../support/ent';
import { ZOE } from '../support/sign-in';
import { Site } from '../support/site';
import { listen } from '../support/system';
import { importTeacher, PASSWORD } from '../support/teachers';

let site: any, newTab: any, elsewhere: string;

beforeAll(async () => {
  elsewhere = `http://127.0.0.1:${await listen(createServer((_request, response) => response.end('Ailleurs')))}/`;
  const labomep = createServer((request, response) => {
    const { href, pathname, searchParams } = new URL(request.url!, site.serviceUrl);
    if (!searchParams.has('ticket'))
      response.writeHead(302, { location: `${site.url}/cas/login?service=${encodeURIComponent(href)}` });
    else if (pathname === '/moved') response.writeHead(302, { location: elsewhere });
    response.end('Labomep');
  });
  site = await Site.prepared({ serviceUrl: `http://127.0.0.1:${await listen(labomep)}/` });
  await site.importPupils([ZOE]);
  await importTeacher(site, 'claire');
  await site.serve();
  newTab = await startChromium();
});

async function open(path: string) {
  const tab = await newTab();
  await tab.goto(site.serviceUrl + path);
  return tab;
}

async function typePassword(tab: any, password: string) {
  await tab.fill('[name=login]', 'claire');
  await tab.fill('[name=password]', password);
  await Promise.all([tab.waitForEvent('load'), tab.getByText('Me connecter').click()]);
}

const DEEP_LINK = /\/seance\/12\?ticket=ST-\w+#exercice-3$/;

test('a deep link and its fragment survive the choice of an ENT', async () => {
  const tab = await open('seance/12#exercice-3');
  void site.ent.signInAs(pupil('zoe.legoff'));
  await tab.getByText('Choisir mon ENT').click();
  await tab.getByText('Mon ENT', { exact: true }).click();
  await tab.waitForURL(DEEP_LINK);
  const ticket = new URL(tab.url()).searchParams.get('ticket');
  expect(await site.redeem(ticket, { service: `${site.serviceUrl}seance/12` })).toMatchObject({ prenom: 'Zoé' });
});

test('they survive a password, mistyped once', async () => {
  const tab = await open('seance/12#exercice-3');
  await typePassword(tab, 'wrong');
  await typePassword(tab, PASSWORD);
  expect(tab.url()).toMatch(DEEP_LINK);
});

test.each([[[PASSWORD]], [['wrong', PASSWORD]]])(
  'typing %j follows the application on to another origin',
  async (passwords) => {
    const tab = await open('moved');
    for (const password of passwords) await typePassword(tab, password);
    expect(tab.url()).toBe(elsewhere);
  },
);
