import { createCipheriv, createDecipheriv, createHmac, createSecretKey, hkdfSync, type KeyObject } from 'node:crypto';
import { drawBytes } from '../basics';

export const SIGNATURE_LENGTH = 22;
const IV_BYTES = 12;
const TAG_BYTES = 16;

/** Signs and encrypts with keys derived from SECRET. The purpose keeps a value made for one use out of any other. */
export class Keyring {
  private readonly signingKey: KeyObject;
  private readonly sealingKey: KeyObject;

  constructor(secret: string) {
    const derive = (use: string) => createSecretKey(Buffer.from(hkdfSync('sha256', secret, '', use, 32)));
    this.signingKey = derive('sign');
    this.sealingKey = derive('seal');
  }

  sign(purpose: string, text: string): string {
    return createHmac('sha256', this.signingKey)
      .update(`${purpose}\n${text}`)
      .digest('base64url')
      .slice(0, SIGNATURE_LENGTH);
  }

  seal(purpose: string, content: string | Uint8Array): string {
    const iv = drawBytes(IV_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.sealingKey, iv).setAAD(Buffer.from(purpose));
    return Buffer.concat([iv, cipher.update(content), cipher.final(), cipher.getAuthTag()]).toString('base64url');
  }

  /** Null if the value was altered, or sealed under another SECRET. */
  open(purpose: string, sealed: string): Buffer | null {
    const bytes = Buffer.from(sealed, 'base64url');
    if (bytes.length < IV_BYTES + TAG_BYTES) return null;
    const decipher = createDecipheriv('aes-256-gcm', this.sealingKey, bytes.subarray(0, IV_BYTES));
    decipher.setAAD(Buffer.from(purpose)).setAuthTag(bytes.subarray(-TAG_BYTES));
    try {
      return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES, -TAG_BYTES)), decipher.final()]);
    } catch {
      return null;
    }
  }
}
