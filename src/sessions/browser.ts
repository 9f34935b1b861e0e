import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { Response } from 'express';

/** What a browser's cookies say. Whatever it lacks is empty. */
export interface Browser {
  /** A random name, stored nowhere else: pending sign-ins and forms are signed for it. */
  id: string;
  /** The id finds the session; only with its secret does it sign anyone in. */
  sessionId: string;
  sessionSecret: string;
  /** The pending sign-in, for ENTs that take a literal service. */
  pending: string;
  /** Not a cookie: what error pages and the log call this request. */
  reference: string;
}

/** By name; an empty value clears the cookie. */
export type CookieChanges = Partial<Record<'browser' | 'session' | 'pending', string>>;

export const responseOf = (context: ExecutionContext) => context.switchToHttp().getResponse<Response>();

export const browserOf = (response: Response) => response.locals.browser as Browser;

export const FromBrowser = createParamDecorator((_data, context) => browserOf(responseOf(context)));

export function readBrowser({ browser = '', session = '', pending = '' }: CookieChanges, reference: string): Browser {
  const [, sessionId = '', sessionSecret = ''] = /^([\da-f-]{36})\.(\w*)$/.exec(session) ?? [];
  return { id: browser, sessionId, sessionSecret, pending, reference };
}

export const sessionCookie = (id: string, secret: string): CookieChanges => ({ session: `${id}.${secret}` });
