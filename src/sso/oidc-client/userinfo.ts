import { isJsonObject, type Claims } from './claims';
import { badToken, unreadable } from './failures';
import type { Provider } from './provider';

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
  if ((claims.sub ?? claims.externalId) !== subject) throw badToken('userinfo is not about the "sub" of the ID token');
  return claims;
}
