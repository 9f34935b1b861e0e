import type { CasAttributes } from '../cas-client/cas-attributes';

export type Claims = Record<string, unknown>;

/** These describe the token, not the person. */
const TOKEN_CLAIMS = /^(iss|aud|azp|exp|iat|nbf|jti|typ|nonce|sid|session_state|auth_time|(at|c|s)_hash)$/;
const MAX_DEPTH = 6;

export const isJsonObject = (value: unknown): value is Claims =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Claims as attributes. A nested one is named by its path, so a parent's `children.firstName` is not their own. */
export function attributesOf(claims: Claims): CasAttributes {
  const attributes: CasAttributes = new Map();

  function add(name: string, value: unknown, depth: number): void {
    if (depth > MAX_DEPTH) return;
    if (Array.isArray(value)) for (const item of value) add(name, item, depth + 1);
    else if (isJsonObject(value))
      for (const [key, item] of Object.entries(value)) add(`${name}.${key}`, item, depth + 1);
    else if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') {
      const text = String(value).trim();
      if (text) attributes.set(name, (attributes.get(name) ?? new Set<string>()).add(text));
    }
  }

  for (const [name, value] of Object.entries(claims)) {
    // The standard `profile` is the address of a page, where an ENT's is a role.
    const isPage = name === 'profile' && typeof value === 'string' && /^https?:/i.test(value);
    if (!isPage && !TOKEN_CLAIMS.test(name)) add(name, value, 0);
  }
  return attributes;
}
