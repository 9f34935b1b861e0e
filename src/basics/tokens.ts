import { hash, randomBytes, timingSafeEqual } from 'node:crypto';

/** 192 random bits, in the letters and digits that CAS tickets, cookies and mailed links all allow. */
export function randomToken(): string {
  return randomBytes(24).toString('hex');
}

/** What is stored in place of a token. Tokens are random, so a fast hash is enough. */
export function digest(token: string): string {
  return hash('sha256', token, 'base64url');
}

export function sameToken(given: string, expected: string): boolean {
  const [left, right] = [Buffer.from(given), Buffer.from(expected)];
  return left.length === right.length && timingSafeEqual(left, right);
}
