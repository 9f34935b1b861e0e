import { hash, randomBytes, timingSafeEqual } from 'node:crypto';

const RESERVE_BYTES = 4096;
const TOKEN_BYTES = 24;

let reserve = Buffer.alloc(0);

/**
 * Random bytes, of which none is given twice. They come from a reserve, because a call to the system's generator costs
 * the same for a few bytes as for thousands.
 */
export function takeRandomBytes(count: number): Buffer {
  if (reserve.length < count) reserve = randomBytes(Math.max(count, RESERVE_BYTES));
  const drawn = reserve.subarray(0, count);
  reserve = reserve.subarray(count);
  return drawn;
}

/** 192 random bits, in the letters and digits that CAS tickets, cookies and mailed links all allow. */
export function randomToken(): string {
  return takeRandomBytes(TOKEN_BYTES).toString('hex');
}

/** What is stored in place of a token. Tokens are random, so a fast hash is enough. */
export function digest(token: string): string {
  return hash('sha256', token, 'base64url');
}

/** Compares in constant time, so that the delay does not tell how much of a guess was right. */
export function sameToken(given: string, expected: string): boolean {
  const givenBytes = Buffer.from(given);
  const expectedBytes = Buffer.from(expected);
  return givenBytes.length === expectedBytes.length && timingSafeEqual(givenBytes, expectedBytes);
}
