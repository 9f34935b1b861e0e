import { parse, serialize } from 'cookie';
import type { Request, Response } from 'express';
import type { Settings } from '../settings';

/** The connector's cookies: hidden from scripts, and gone when the browser closes, as shared computers need. */
export class Cookies {
  private readonly prefix: string;
  private readonly attributes;

  constructor({ publicUrl, pathPrefix }: Settings) {
    const secure = publicUrl.startsWith('https:');
    // Browsers let no other subdomain set a __Host- cookie, but allow the name only at the root path.
    const securePrefix = pathPrefix ? '__Secure-' : '__Host-';
    this.prefix = `${secure ? securePrefix : ''}labomep_`;
    this.attributes = { path: pathPrefix || '/', httpOnly: true, sameSite: 'lax', secure } as const;
  }

  /** By name, without the prefix. */
  read({ headers }: Request): Record<string, string | undefined> {
    const own = Object.entries(parse(headers.cookie ?? '')).filter(([name]) => name.startsWith(this.prefix));
    return Object.fromEntries(own.map(([name, value]) => [name.slice(this.prefix.length), value]));
  }

  /** An empty value clears the cookie. */
  write(response: Response, changes: Record<string, string>): void {
    for (const [name, value] of Object.entries(changes)) {
      const attributes = value ? this.attributes : { ...this.attributes, maxAge: 0 };
      response.appendHeader('Set-Cookie', serialize(this.prefix + name, value, attributes));
    }
  }
}
