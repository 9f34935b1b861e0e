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

  read(request: Request, name: string): string {
    const { cookie } = request.headers;
    return (cookie && parse(cookie)[this.prefix + name]) ?? '';
  }

  write(response: Response, name: string, value: string): void {
    response.appendHeader('Set-Cookie', serialize(this.prefix + name, value, this.attributes));
  }

  clear(response: Response, name: string): void {
    response.appendHeader('Set-Cookie', serialize(this.prefix + name, '', { ...this.attributes, maxAge: 0 }));
  }
}
