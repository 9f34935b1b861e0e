import { isJsonObject, type Claims } from './claims';
import { badToken, notOidc } from './failures';
import type { Provider } from './provider';
import type { Signatures } from './signatures';

/**
 * What the provider's userinfo endpoint says of `subject`. Empty if there is no such endpoint.
 * The library's own function is not used: it takes no parameters, and it refuses Edifice's answer.
 */
export async function fetchUserinfo(
  { metadata, signatures, fetch }: Provider,
  accessToken: string,
  subject: string,
  parameters: URLSearchParams,
): Promise<Claims> {
  if (!metadata.userinfo_endpoint) return {};
  if (!/^[!-~]+$/.test(accessToken)) throw notOidc('an access token that no header can carry');
  const url = new URL(metadata.userinfo_endpoint);
  for (const [name, value] of parameters) url.searchParams.append(name, value);
  const headers = { authorization: `Bearer ${accessToken}`, accept: 'application/json, application/jwt' };
  const response = await fetch(url.href, { method: 'GET', headers });
  if (!response.ok) throw notOidc(`HTTP ${response.status} from userinfo`);

  const claims = await readBody(response, signatures);
  if (!isJsonObject(claims)) throw notOidc('userinfo is not a JSON object');
  // Edifice's default answer names the subject `externalId`.
  if ((claims.sub ?? claims.externalId) !== subject) throw badToken('userinfo is not about the "sub" of the ID token');
  return claims;
}

/** The body is either JSON or a signed token. Null if it is not valid JSON. */
async function readBody(response: Response, signatures: Signatures): Promise<unknown> {
  const isSigned = /^application\/jwt\b/i.test(response.headers.get('content-type') ?? '');
  if (!isSigned) return response.json().catch(() => null);
  const token = await response.text();
  return signatures.verify(token.trim());
}
