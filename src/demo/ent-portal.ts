import { Router, type Request } from 'express';
import type { Settings } from '../platform/settings';
import { textOf } from '../platform/text';
import { randomToken } from '../platform/tokens';
import { withQuery } from '../platform/urls';
import { Cookies } from '../platform/web/cookies';
import { pagesIn, redirect } from '../platform/web/pages';
import { escapeXml } from '../platform/xml';
import { entLinkPath } from '../sso/ent/ent-link';
import { logoutRequestXml } from '../sso/handoff/logout-notices';
import { APPLICATION, ORIGIN, PEOPLE, type DemoPerson } from './cast';

const sendPage = pagesIn(__dirname);
const COOKIE = 'demo_ent';

interface Issued {
  person: DemoPerson;
  service: string;
  validated: boolean;
}

function casReply(issued?: Issued): string {
  const tag = ([name, value]: [string, string]) => `<cas:${name}>${escapeXml(value)}</cas:${name}>`;
  const content = issued
    ? `<cas:authenticationSuccess>${Object.entries({ user: issued.person.login, ...issued.person.attributes })
        .map(tag)
        .join('')}</cas:authenticationSuccess>`
    : '<cas:authenticationFailure code="INVALID_TICKET"/>';
  return `<cas:serviceResponse xmlns:cas="http://www.yale.edu/tp/cas">${content}</cas:serviceResponse>`;
}

/** A stand-in ENT: a portal where one picks whom to be, and its CAS server. */
export function entPortal(settings: Settings): Router {
  const cookies = new Cookies(settings);
  const tickets = new Map<string, Issued>();
  const link = entLinkPath({ origin: ORIGIN, application: APPLICATION });
  const personOf = (request: Request) => PEOPLE.find(({ login }) => login === cookies.read(request, COOKIE));

  return Router()
    .get('/', (request, response) => {
      sendPage(response, 'portal', { people: PEOPLE, current: personOf(request), link });
    })
    .get('/as/:login', (request, response) => {
      cookies.write(response, COOKIE, request.params.login);
      redirect(response, link);
    })
    .get('/cas/login', (request, response) => {
      const [person, service] = [personOf(request), textOf(request.query.service)];
      if (!person || !service.startsWith(`${settings.publicUrl}/`)) return redirect(response, '/demo/ent');
      const ticket = `ST-${randomToken()}`;
      tickets.set(ticket, { person, service, validated: false });
      redirect(response, withQuery(service, { ticket }));
    })
    .get('/cas/serviceValidate', ({ query }, response) => {
      const issued = tickets.get(textOf(query.ticket));
      response
        .type('xml')
        .send(casReply(issued && !issued.validated && issued.service === query.service ? issued : undefined));
      if (issued) issued.validated = true;
    })
    .get('/cas/logout', async (request, response) => {
      for (const [ticket, { person, service }] of tickets) {
        if (person !== personOf(request)) continue;
        tickets.delete(ticket);
        await fetch(service, { method: 'POST', body: logoutRequestXml(ticket) });
      }
      cookies.clear(response, COOKIE);
      redirect(response, '/demo/ent');
    });
}
