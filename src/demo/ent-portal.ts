import { Router, type Request } from 'express';
import { escapeXml, randomToken, textOf, withQuery } from '../basics';
import { Cookies, type Settings } from '../platform';
import { logoutRequestXml, signInLinkPath } from '../sso';
import { APPLICATION, nameOf, ORIGIN, PEOPLE, type DemoPerson } from './cast';
import { sendPage, sendRedirect } from './stand-in-replies';

interface Issued {
  person: DemoPerson;
  service: string;
  validated: boolean;
}

const CAS_FAILURE = '<cas:authenticationFailure code="INVALID_TICKET"/>';

function casSuccess({ login, attributes }: DemoPerson): string {
  const elements = Object.entries({ user: login, ...attributes }).flatMap(([name, values]) =>
    [values].flat().map((value) => `<cas:${name}>${escapeXml(value)}</cas:${name}>`),
  );
  return `<cas:authenticationSuccess>${elements.join('')}</cas:authenticationSuccess>`;
}

const casReply = (content: string) =>
  `<cas:serviceResponse xmlns:cas="http://www.yale.edu/tp/cas">${content}</cas:serviceResponse>`;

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
      sendRedirect(
        response,
        signInLinkPath({ origin, application: APPLICATION, page: query.page ? 'school' : undefined }),
      );
    })
    .get('/cas/login', (request, response) => {
      const person = personOf(request);
      const service = textOf(request.query.service);
      if (!person || !service.startsWith(`${settings.publicUrl}/`)) return sendRedirect(response, '/demo/ent');
      const ticket = `ST-${randomToken()}`;
      tickets.set(ticket, { person, service, validated: false });
      sendRedirect(response, withQuery(service, { ticket }));
    })
    .get(['/cas/serviceValidate', '/cas/p3/serviceValidate'], ({ query }, response) => {
      const issued = tickets.get(textOf(query.ticket));
      const isValid = issued && !issued.validated && issued.service === query.service;
      if (issued) issued.validated = true;
      response.type('xml').send(casReply(isValid ? casSuccess(issued.person) : CAS_FAILURE));
    })
    .get('/cas/logout', async (request, response) => {
      for (const [ticket, { person, service }] of tickets) {
        if (person !== personOf(request)) continue;
        tickets.delete(ticket);
        await fetch(service, { method: 'POST', body: logoutRequestXml(ticket) });
      }
      cookies.write(response, { demo_ent: '' });
      sendRedirect(response, '/demo/ent');
    });
}
