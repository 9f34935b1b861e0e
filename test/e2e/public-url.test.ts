// @sqliteOnly: these tests are about URLs and cookies.
import { pupil } from '../support/ent';
import { linkOf, ZOE } from '../support/sign-in';
import { Site } from '../support/site';
import { Visitor } from '../support/visitor';

const HOST = 'https://connector.invalid';

/** A browser behind a reverse proxy that ends TLS: what it asks of `from` goes to `to`. */
class ProxiedVisitor extends Visitor {
  cookieLines: string[] = [];

  constructor(
    site: any,
    private readonly from: string,
    private readonly to: string,
  ) {
    super(site);
  }

  async send(url: string, options?: object) {
    const { href } = new URL(url, HOST);
    if (!href.startsWith(`${this.from}/`)) throw new Error(`${href} is outside PUBLIC_URL`);
    const page = await super.send(href.replace(this.from, this.to), options);
    this.cookieLines.push(...(page.headers['set-cookie'] ?? []));
    return page;
  }
}

describe.each([
  ['', '__Host-', ['']],
  ['/porte', '__Secure-', ['/porte', '']],
])('PUBLIC_URL in https with the path %j', (prefix, cookiePrefix, forwardedPrefixes) => {
  let site: any;

  beforeAll(async () => {
    site = await Site.start({ env: { PUBLIC_URL: HOST + prefix } });
    await site.importPupils([ZOE]);
  });

  describe.each(forwardedPrefixes)('which the proxy forwards as %j', (forwarded) => {
    const newVisitor = () => new ProxiedVisitor(site, site.url, site.server.url + forwarded);

    test('a pupil signs in, with Secure cookies for that path', async () => {
      const visitor = newVisitor();
      const { service, ticket } = await visitor.signIn(pupil('zoe.legoff'));
      expect(service.split('?')[0]).toBe(`${HOST}${prefix}/sso/login.php`);
      expect(await site.redeem(ticket, { url: site.server.url + forwarded })).toMatchObject({ prenom: 'Zoé' });
      expect(visitor.cookieLines.map((line) => line.replace(/=[^;]*/, ''))).toEqual(
        ['browser', 'session'].map(
          (name) => `${cookiePrefix}labomep_${name}; Path=${prefix || '/'}; HttpOnly; Secure; SameSite=Lax`,
        ),
      );
    });

    test("a page's links, styles and scripts stay beneath it", async () => {
      const visitor = newVisitor();
      const page = await visitor.signIn(pupil('unknown'));
      const assets = page.html.match(/[^"]*\/assets\/[^"]*/g);
      for (const asset of assets) expect((await visitor.send(asset)).status).toBe(200);
      const retry = await visitor.open(linkOf(page, 'Réessayer'), { reply: pupil('zoe.legoff') });
      expect(retry.name).toBe('application');
    });
  });
});
