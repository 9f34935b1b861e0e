import { Injectable, SetMetadata, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Response } from 'express';
import { randomToken } from '../basics';
import { Cookies, responseOf, shareWithTemplates } from '../platform';
import { readBrowser } from './browser';
import { FormTokens } from './form-tokens';

const WITHOUT_FORM_TOKEN = 'without-form-token';

/** For a POST that rests on a secret of its own rather than on cookies, or that checks the form's token itself. */
export const WithoutFormToken = () => SetMetadata(WITHOUT_FORM_TOKEN, true);

/** Reads every request's cookies, and refuses a form that was not made for this browser. */
@Injectable()
export class BrowserGuard implements CanActivate {
  constructor(
    private readonly cookies: Cookies,
    private readonly formTokens: FormTokens,
    private readonly reflector: Reflector,
  ) {}

  canActivate(context: ExecutionContext): boolean {
    const response = responseOf(context);
    const request = response.req;
    request.browser = readBrowser(this.cookies.read(request), request.id);
    // A function, so that only the pages that hold a form set a cookie.
    shareWithTemplates(response, { csrf: () => this.formToken(response) });

    if (request.method === 'GET' || request.method === 'HEAD') return true;
    const isExempt = this.reflector.get<boolean | undefined>(WITHOUT_FORM_TOKEN, context.getHandler());
    if (!isExempt) this.formTokens.check(request);
    return true;
  }

  private formToken(response: Response): string {
    const { browser } = response.req;
    if (!browser.id) {
      browser.id = randomToken();
      this.cookies.write(response, { browser: browser.id });
    }
    return this.formTokens.tokenFor(browser);
  }
}
