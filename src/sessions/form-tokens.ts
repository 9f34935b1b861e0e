import { Injectable, SetMetadata, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { randomToken, Refusal, sameToken, textOf } from '../basics';
import { Cookies, Keyring, type FormBody } from '../platform';
import { readBrowser, responseOf, type Browser } from './browser';
import { SESSION_REFUSALS } from './refusals';

const OWN_PROOF = 'own-proof';

/** For a POST that rests on a secret of its own rather than on cookies, or that checks the token itself. */
export const BringsOwnProof = () => SetMetadata(OWN_PROOF, true);

/** Reads every request's cookies, and guards its route against CSRF with a token signed for one browser and one session. */
@Injectable()
export class FormTokens implements CanActivate {
  constructor(
    private readonly cookies: Cookies,
    private readonly keyring: Keyring,
    private readonly reflector: Reflector,
  ) {}

  canActivate(context: ExecutionContext): boolean {
    const response = responseOf(context);
    const browser = readBrowser(this.cookies.read(response.req), String(response.locals.requestId));
    response.locals.browser = browser;
    // A function, so that only the pages that hold a form set a cookie.
    response.locals.csrf = () => {
      if (!browser.id) this.cookies.write(response, { browser: (browser.id = randomToken()) });
      return this.tokenFor(browser);
    };
    const onlyReads = response.req.method === 'GET' || response.req.method === 'HEAD';
    if (!onlyReads && !this.reflector.get<boolean>(OWN_PROOF, context.getHandler()))
      this.check(browser, response.req.body as FormBody);
    return true;
  }

  check(browser: Browser, body: FormBody): void {
    if (!browser.id || !sameToken(textOf(body?._csrf), this.tokenFor(browser)))
      throw new Refusal(SESSION_REFUSALS.FORM_EXPIRED);
  }

  private tokenFor({ id, sessionId }: Browser): string {
    return this.keyring.sign('csrf', `${id}\n${sessionId}`);
  }
}
