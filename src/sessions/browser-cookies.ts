import { Injectable } from '@nestjs/common';
import type { Request, Response } from 'express';
import { randomToken } from '../platform/tokens';
import { Cookies } from '../platform/web/cookies';

/** The two cookies that tell who a browser is. */
@Injectable()
export class BrowserCookies {
  private readonly issued = new WeakMap<Response, string>();

  constructor(private readonly cookies: Cookies) {}

  /** A random name for the browser, stored nowhere else: pending sign-ins and forms are signed for it. */
  browserId(request: Request): string {
    return this.cookies.read(request, 'browser');
  }

  ensureBrowserId(response: Response): string {
    const known = this.browserId(response.req) || this.issued.get(response);
    if (known) return known;
    const id = randomToken();
    this.issued.set(response, id);
    this.cookies.write(response, 'browser', id);
    return id;
  }

  /** The id finds the session; only with its secret does it sign anyone in. */
  session(request: Request): { id: string; secret: string } {
    const [, id = '', secret = ''] = /^([\da-f-]{36})\.(\w*)$/.exec(this.cookies.read(request, 'session')) ?? [];
    return { id, secret };
  }

  setSession(response: Response, id: string, secret: string): void {
    this.cookies.write(response, 'session', `${id}.${secret}`);
  }

  clearSession(response: Response): void {
    this.cookies.clear(response, 'session');
  }
}
