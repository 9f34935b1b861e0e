import { addValue, type Attributes } from '../protocol/attributes';

/** OpenID's word for the fields of a token, or of userinfo. */
export type Claims = Record<string, unknown>;

/** These describe the token, not the person. */
const TOKEN_CLAIMS = /^(iss|aud|azp|exp|iat|nbf|jti|typ|nonce|sid|session_state|auth_time|(at|c|s)_hash)$/;
const MAX_DEPTH = 6;

export const isJsonObject = (value: unknown): value is Claims =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A nested claim is named by its path, so that a parent's `children.firstName` is not read as their own name. */
export function attributesOf(claims: Claims): Attributes {
  const attributes: Attributes = new Map();
  for (const [name, value] of Object.entries(claims)) {
    // In the standard, `profile` is the address of a page. Some ENTs put a role in it instead.
    const isProfilePage = name === 'profile' && typeof value === 'string' && /^https?:/i.test(value);
    if (!isProfilePage && !TOKEN_CLAIMS.test(name)) addClaim(attributes, name, value, 0);
  }
  return attributes;
}

function addClaim(attributes: Attributes, name: string, value: unknown, depth: number): void {
  if (depth > MAX_DEPTH) return;
  if (Array.isArray(value)) {
    for (const item of value) addClaim(attributes, name, item, depth + 1);
  } else if (isJsonObject(value)) {
    for (const [key, item] of Object.entries(value)) addClaim(attributes, `${name}.${key}`, item, depth + 1);
  } else if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') {
    addValue(attributes, name, String(value));
  }
}
