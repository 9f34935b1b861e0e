import { Router, type Request } from 'express';
import { escapeXml, randomToken, textOf, withQuery } from '../basics';
import { Cookies, pagesIn, redirect, type Settings } from '../platform';
import { logoutRequestXml, signInLinkPath } from '../sso';
import { APPLICATION, nameOf, ORIGIN, PEOPLE, type DemoPerson } from './cast';

const sendPage = pagesIn(__dirname);

interface Issued {
  person: DemoPerson;
  service: string;
  validated: boolean;
}

function casReply(issued?: Issued): string {
  const tag = ([name, values]: [string, string | string[]]) =>
    [values]
      .flat()
      .map((value) => `<cas:${name}>${escapeXml(value)}</cas:${name}>`)
      .join('');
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
  const personOf = (request: Request) => PEOPLE.find(({ login }) => login === cookies.read(request).demo_ent);

  return Router()
    .get('/', (request, response) => {
      const people = PEOPLE.map((person) => ({ ...person, name: nameOf(person) }));
      sendPage(response, 'portal', { people, current: people.find(({ login }) => login === personOf(request)?.login) });
    })
    .get('/as/:login', ({ params, query }, response) => {
      const origin = PEOPLE.find(({ login }) => login === params.login)?.origin ?? ORIGIN;
      cookies.write(response, { demo_ent: params.login });
      redirect(response, signInLinkPath({ origin, application: APPLICATION, page: query.page ? 'school' : undefined }));
    })
    .get('/cas/login', (request, response) => {
      const [person, service] = [personOf(request), textOf(request.query.service)];
      if (!person || !service.startsWith(`${settings.publicUrl}/`)) return redirect(response, '/demo/ent');
      const ticket = `ST-${randomToken()}`;
      tickets.set(ticket, { person, service, validated: false });
      redirect(response, withQuery(service, { ticket }));
    })
    .get(['/cas/serviceValidate', '/cas/p3/serviceValidate'], ({ query }, response) => {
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
      cookies.write(response, { demo_ent: '' });
      redirect(response, '/demo/ent');
    });
}
