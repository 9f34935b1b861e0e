// @sqliteOnly: these tests are about redirections.
import { pupil } from '../support/ent';
import { askForTicket, linkOf, NOAH, ZOE } from '../support/sign-in';
import { OTHER_SCHOOL, Site } from '../support/site';

const zoe = pupil('zoe.legoff');
let site: any, page: string;

beforeAll(async () => {
  site = await Site.prepared();
  page = `${site.serviceUrl}/seance/12?titre=a%20b&n=1`;
  await site.addOrigin('literal', '--name', 'ENT exact', '--literal-service');
  await site.importPupils([ZOE]);
  await site.importPupils([ZOE], { origin: 'literal', uai: OTHER_SCHOOL });
  await site.cli('application', 'add', 'rival', '--service-url', `${site.serviceUrl}/rival`);
  await site.serve();
});

describe.each(['Mon ENT', 'ENT exact'])('choosing %s on the sign-in page', (name) => {
  const renewalForm = (visitor: any) => visitor.open(`/cas/login?renew=true&service=${encodeURIComponent(page)}`);

  test('ends on the deep link, with its fragment', async () => {
    const visitor = site.visitor();
    const form = await askForTicket(visitor, `${page}#/exercice/3`);
    const { url, ticket } = await visitor.open(linkOf(form, name), { reply: zoe });
    expect(url).toBe(`${page}&ticket=${ticket}#/exercice/3`);
    expect(await site.redeem(ticket, { service: page })).toMatchObject({ prenom: 'Zoé' });
  });

  test('passes `renew` on to both halves of the round trip, even after a wrong password', async () => {
    const visitor = site.visitor();
    const form = await visitor.submit(await renewalForm(visitor), '/cas/login', { login: 'x', password: 'wrong' });
    const { location } = (await visitor.send(linkOf(form, name))).headers;
    let validation = '';
    const reply = (request: any, response: any) => {
      validation = request.url;
      response.end(zoe.body);
    };
    const { ticket } = await visitor.open(location, { reply });
    for (const url of [location, validation]) expect(url).toContain('&renew=true');
    expect(await site.redeem(ticket, { service: page, renew: 'true' })).toMatchObject({ prenom: 'Zoé' });
  });

  test('fails `renew` if the ENT says that it asked for nothing', async () => {
    const visitor = site.visitor();
    const reply = pupil('zoe.legoff', { isFromNewLogin: 'false' });
    const { ticket } = await visitor.open(linkOf(await renewalForm(visitor), name), { reply });
    expect(await site.redeem(ticket, { service: page, renew: 'true' })).toBe('INVALID_TICKET');
  });

  test('fails `renew` if it is only added on the way back', async () => {
    const visitor = site.visitor();
    const { location } = (await visitor.send(linkOf(await askForTicket(visitor, page), name))).headers;
    const { url } = site.ent.issue(new URL(location).searchParams.get('service'), zoe);
    const { ticket } = await visitor.open(`${url}&renew=true`);
    expect(await site.redeem(ticket, { service: page, renew: 'true' })).toBe('INVALID_TICKET');
  });
});

test.each<[string, () => string]>([
  ['another site', () => 'http://127.0.0.1:9/elsewhere'],
  ["another application's page", () => `${site.serviceUrl}/rival/page`],
  ['a page too long to carry', () => page + 'x'.repeat(1000)],
])("a link that asks for %s ends at its application's home", async (_what, service) => {
  const link = `${site.link()}&service=${encodeURIComponent(service())}`;
  const { url, ticket } = await site.visitor().open(link, { reply: zoe });
  expect(url).toBe(`${site.serviceUrl}?ticket=${ticket}`);
});

test('a deep link outlasts the waiting page', async () => {
  const [visitor, reply] = [site.visitor(), pupil('noah.petit')];
  const waiting = await visitor.open(linkOf(await askForTicket(visitor, page), 'Mon ENT'), { reply });
  await site.importPupils([ZOE, NOAH]);
  const { url, ticket } = await visitor.open(linkOf(waiting, 'Réessayer'), { reply });
  expect(url).toBe(`${page}&ticket=${ticket}`);
});
