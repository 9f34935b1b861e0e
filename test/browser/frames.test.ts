import { createServer } from 'node:http';
import { startChromium } from '../support/chromium';
import { pupil } from '../support/ent';
import { ZOE } from '../support/sign-in';
import { Site } from '../support/site';
import { listen } from '../support/system';

let site: any, newTab: any, portal: string;

beforeAll(async () => {
  const labomep = createServer((_request, response) => response.end('Labomep'));
  site = await Site.prepared({ serviceUrl: `http://127.0.0.1:${await listen(labomep)}/` });

  // A portal where Zoé is signed in. To a browser, localhost is another site than 127.0.0.1.
  const server = createServer((request, response) => {
    const { searchParams } = new URL(request.url!, portal);
    const service = searchParams.get('service');
    if (service) return response.writeHead(302, { location: site.ent.issue(service, pupil('zoe.legoff')).url }).end();
    response.setHeader('content-type', 'text/html');
    response.end(`<iframe src="${site.link()}" width="800" height="600" ${searchParams.get('frame') ?? ''}></iframe>`);
  });
  portal = `http://localhost:${await listen(server)}`;
  await site.cli('origin', 'set', 'ent', '--login-url', `${portal}/login`);
  await site.importPupils([ZOE]);
  await site.serve();
  newTab = await startChromium();
});

test.each([
  ['a cross-site frame', ''],
  ['a sandboxed one that allows tabs', 'sandbox="allow-same-origin allow-popups"'],
])('a link opened in %s offers a tab that signs the pupil in', async (_frame, frame) => {
  const tab = await newTab();
  await tab.goto(`${portal}/?${new URLSearchParams({ frame })}`);
  const offer = tab.frameLocator('iframe').getByText('Ouvrir Labomep dans un nouvel onglet');
  const [opened] = await Promise.all([tab.context().waitForEvent('page'), offer.click()]);
  await opened.waitForURL((url: URL) => url.href.startsWith(site.serviceUrl));
  expect(await site.redeem(new URL(opened.url()).searchParams.get('ticket'))).toMatchObject({ prenom: 'Zoé' });
});
