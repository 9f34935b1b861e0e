import { Refusal } from '../../basics';
import { SSO_REFUSALS } from '../refusals';
import { isJsonObject, type Claims } from './claims';
import type { Provider } from './provider';

const unreadable = (detail: string) => new Refusal(SSO_REFUSALS.ENT_NOT_OIDC, { detail });

/**
 * What the provider says of `subject`, as JSON or as a signed token; nothing if it has no such endpoint. The library's
 * own call takes no parameters, and refuses Edifice's answer.
 */
export async function fetchUserinfo(
  { metadata, signatures, fetch }: Provider,
  accessToken: string,
  subject: string,
  parameters: URLSearchParams,
): Promise<Claims> {
  if (!metadata.userinfo_endpoint) return {};
  if (!/^[!-~]+$/.test(accessToken)) throw unreadable('an access token that no header can carry');
  const url = new URL(metadata.userinfo_endpoint);
  for (const [name, value] of parameters) url.searchParams.append(name, value);
  const headers = { authorization: `Bearer ${accessToken}`, accept: 'application/json, application/jwt' };
  const response = await fetch(url.href, { method: 'GET', headers });
  if (!response.ok) throw unreadable(`HTTP ${response.status} from userinfo`);

  const claims: unknown = /^application\/jwt\b/i.test(response.headers.get('content-type') ?? '')
    ? await signatures.verify((await response.text()).trim())
    : await response.json().catch(() => null);
  if (!isJsonObject(claims)) throw unreadable('userinfo is not a JSON object');
  // Edifice's default answer names the subject `externalId`.
  if ((claims.sub ?? claims.externalId) !== subject)
    throw new Refusal(SSO_REFUSALS.ENT_BAD_TOKEN, { detail: 'userinfo is not about the "sub" of the ID token' });
  return claims;
}
