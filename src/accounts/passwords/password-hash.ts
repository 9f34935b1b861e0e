import * as argon2 from '@node-rs/argon2';
import * as bcrypt from '@node-rs/bcrypt';

// Both libraries work on the thread pool, off the event loop.

/** Argon2id with OWASP's costs: 19 MiB, two passes. */
export function hashPassword(password: string, salt?: Buffer): Promise<string> {
  return argon2.hash(password.normalize('NFC'), { memoryCost: 19_456, timeCost: 2, parallelism: 1, salt });
}

/** As PHP's `password_hash` writes it. A cost above 15 would tie a thread up for seconds at each attempt. */
export function isBcrypt(hash: string): boolean {
  return /^\$2[aby]\$(0[4-9]|1[0-5])\$[./A-Za-z\d]{53}$/.test(hash);
}

export function verifyPassword(password: string, hash: string): Promise<boolean> {
  return isBcrypt(hash) ? bcrypt.verify(password, hash) : argon2.verify(hash, password.normalize('NFC'));
}
