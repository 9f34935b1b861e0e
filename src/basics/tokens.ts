import { hash, randomBytes, timingSafeEqual } from 'node:crypto';

const RESERVE_BYTES = 4096;
let reserve = Buffer.alloc(0);

/** From the system's generator, which costs the same for a few bytes as for thousands. None is given twice. */
export function drawBytes(count: number): Buffer {
  if (reserve.length < count) reserve = randomBytes(Math.max(count, RESERVE_BYTES));
  const drawn = reserve.subarray(0, count);
  reserve = reserve.subarray(count);
  return drawn;
}

/** 192 random bits, in the letters and digits that CAS tickets, cookies and mailed links all allow. */
export function randomToken(): string {
  return drawBytes(24).toString('hex');
}

/** What is stored in place of a token. Tokens are random, so a fast hash is enough. */
export function digest(token: string): string {
  return hash('sha256', token, 'base64url');
}

export function sameToken(given: string, expected: string): boolean {
  const [left, right] = [Buffer.from(given), Buffer.from(expected)];
  return left.length === right.length && timingSafeEqual(left, right);
}
