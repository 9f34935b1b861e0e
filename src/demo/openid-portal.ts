import { generateKeyPairSync } from 'node:crypto';
import { Router, type Request, type Response } from 'express';
import { SignJWT, type JWTPayload } from 'jose';
import { digest, randomToken, textOf, withQuery } from '../basics';
import { Cookies, type SentFields, type Settings } from '../platform';
import { CALLBACK_PATH, LOGOUT_EVENT, LOGOUT_PATH } from '../sso';
import { APPLICATION, OPENID_ORIGIN, PEOPLE, type DemoPerson } from './cast';
import { sendRedirect } from './stand-in-replies';

export const OPENID_PATH = '/demo/ent/openid';
export const CLIENT_SECRET = randomToken();

function refuse(response: Response, status: number, error: string): void {
  response.status(status).json({ error });
}

/** The stand-in ENT's OpenID provider. It shares the portal's session, and its logout page. */
export function openidPortal(settings: Settings): Router {
  const cookies = new Cookies(settings);
  const issuer = settings.publicUrl + OPENID_PATH;
  const redirectUri = `${settings.publicUrl}${CALLBACK_PATH}/${OPENID_ORIGIN}`;
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const codes = new Map<string, { person: DemoPerson; nonce: string; challenge: string }>();
  const personOf = (request: Request) =>
    PEOPLE.find(({ login, origin }) => origin === OPENID_ORIGIN && login === cookies.read(request).demo_ent);
  const sign = (claims: JWTPayload) =>
    new SignJWT({ iss: issuer, aud: APPLICATION, jti: randomToken(), ...claims })
      .setProtectedHeader({ alg: 'ES256' })
      .setIssuedAt()
      .setExpirationTime('2 minutes')
      .sign(privateKey);

  return Router()
    .get(`${OPENID_PATH}/.well-known/openid-configuration`, (_request, response) => {
      response.json({
        issuer,
        authorization_endpoint: `${issuer}/authorize`,
        token_endpoint: `${issuer}/token`,
        jwks_uri: `${issuer}/keys`,
        id_token_signing_alg_values_supported: ['ES256'],
        token_endpoint_auth_methods_supported: ['client_secret_post'],
      });
    })
    .get(`${OPENID_PATH}/keys`, (_request, response) => {
      response.json({ keys: [publicKey.export({ format: 'jwk' })] });
    })
    .get(`${OPENID_PATH}/authorize`, (request, response) => {
      const person = personOf(request);
      if (!person) return sendRedirect(response, '/demo/ent');
      const { query } = request;
      const code = randomToken();
      codes.set(code, { person, nonce: textOf(query.nonce), challenge: textOf(query.code_challenge) });
      sendRedirect(response, withQuery(redirectUri, { code, state: textOf(query.state) }));
    })
    .post(`${OPENID_PATH}/token`, async (request, response) => {
      const form = (request.body as SentFields | undefined) ?? {};
      const issued = codes.get(textOf(form.code));
      codes.delete(textOf(form.code));
      if (form.client_secret !== CLIENT_SECRET) return refuse(response, 401, 'invalid_client');
      if (issued?.challenge !== digest(textOf(form.code_verifier))) return refuse(response, 400, 'invalid_grant');
      const idToken = await sign({ ...issued.person.attributes, sub: issued.person.login, nonce: issued.nonce });
      response.json({ token_type: 'Bearer', access_token: randomToken(), id_token: idToken });
    })
    .get('/demo/ent/cas/logout', async (request, _response, next) => {
      const person = personOf(request);
      if (person) {
        const body = new URLSearchParams({
          logout_token: await sign({ sub: person.login, events: { [LOGOUT_EVENT]: {} } }),
        });
        await fetch(`${settings.publicUrl}${LOGOUT_PATH}/${OPENID_ORIGIN}`, { method: 'POST', body });
      }
      next();
    });
}
