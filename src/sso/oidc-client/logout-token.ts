import { Refusal, textOf } from '../../basics';
import type { EntSession } from '../../sessions';
import { SSO_REFUSALS } from '../refusals';
import { isJsonObject } from './claims';
import type { Signatures } from './signatures';

export const LOGOUT_EVENT = 'http://schemas.openid.net/event/backchannel-logout';
/** Limits how long a token can be replayed. It may have no `exp`, which earlier specifications did not require. */
const MAX_AGE = '5 minutes';

export const badLogout = (detail: string) => new Refusal(SSO_REFUSALS.BAD_LOGOUT_REQUEST, { detail });

/** The standard sends `logout_token` in a form. Edifice sends it in a JSON object. */
export function logoutTokenIn(body: Buffer): string {
  const text = body.toString();
  try {
    const fields: unknown = JSON.parse(text);
    return isJsonObject(fields) ? textOf(fields.logout_token) : '';
  } catch {
    return new URLSearchParams(text).get('logout_token')?.trim() ?? '';
  }
}

/** Validates a token as Back-Channel Logout 1.0 (2.6) asks, and returns the sessions that it names. */
export async function readLogoutToken(token: string, signatures: Signatures): Promise<EntSession> {
  const claims = await signatures.verify(token, { unsolicited: true, maxTokenAge: MAX_AGE, requiredClaims: ['jti'] });
  if (!isJsonObject(claims.events) || !isJsonObject(claims.events[LOGOUT_EVENT])) throw badLogout('no logout event');
  if ('nonce' in claims) throw badLogout('a "nonce" claim, which only an ID token has');
  const ticket = textOf(claims.sid);
  const subject = textOf(claims.sub);
  if (!ticket && !subject) throw badLogout('neither "sid" nor "sub"');
  return { ticket, subject };
}
