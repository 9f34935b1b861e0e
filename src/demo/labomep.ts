import { randomInt } from 'node:crypto';
import { Router, type Request } from 'express';
import { textOf, withQuery } from '../basics';
import { Cookies, type Database, type SentFields, type Settings } from '../platform';
import { Result } from '../pupils';
import { readLogoutRequest } from '../sso';
import { APPLICATION } from './cast';
import { sendPage, sendRedirect } from './stand-in-replies';

const COOKIE = 'demo_labomep';
export const LABOMEP_PATH = '/demo/labomep';

interface User {
  user: string;
  attributes: { role: string; nom: string; prenom: string };
}

/** A stand-in Labomep: it redeems tickets over HTTP and writes results, as the real one does. */
export function labomep(settings: Settings, db: Database, secret: string): Router {
  const cookies = new Cookies(settings);
  const service = settings.publicUrl + LABOMEP_PATH;
  const usersByTicket = new Map<string, User>();
  const userOf = (request: Request) => usersByTicket.get(cookies.read(request)[COOKIE] ?? '');

  async function redeem(ticket: string): Promise<User | undefined> {
    const url = withQuery(`${settings.publicUrl}/cas/p3/serviceValidate`, { service, ticket, format: 'JSON' });
    const reply = await fetch(url, { headers: { authorization: `Basic ${btoa(`${APPLICATION}:${secret}`)}` } });
    const { serviceResponse } = (await reply.json()) as { serviceResponse: { authenticationSuccess?: User } };
    return serviceResponse.authenticationSuccess;
  }

  return Router()
    .get('/', async (request, response) => {
      const ticket = textOf(request.query.ticket);
      if (ticket) {
        const redeemed = await redeem(ticket);
        if (redeemed) usersByTicket.set(ticket, redeemed);
        cookies.write(response, { [COOKIE]: ticket });
        return sendRedirect(response, service);
      }
      const user = userOf(request);
      if (!user) return sendRedirect(response, withQuery('/cas/login', { service }));
      const results = await db.manager.findBy(Result, { pupilId: user.user });
      const { attributes } = user;
      const title = `Bonjour ${attributes.prenom} ${attributes.nom}`;
      sendPage(response, 'labomep', { ...attributes, title, results, sent: { user: user.user, ...attributes } });
    })
    .post('/', (request, response) => {
      const { logoutRequest } = (request.body ?? {}) as SentFields;
      const ticket = readLogoutRequest(Buffer.from(textOf(logoutRequest)));
      if (ticket) usersByTicket.delete(ticket);
      response.end();
    })
    .post('/exercise', async (request, response) => {
      const user = userOf(request);
      if (user?.attributes.role === 'pupil') {
        const result = {
          pupilId: user.user,
          resource: 'Additionner des fractions',
          score: randomInt(5, 11),
          obtainedAt: new Date(),
        };
        await db.manager.insert(Result, result);
      }
      sendRedirect(response, service);
    });
}
