import { Injectable, SetMetadata, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request, Response } from 'express';
import { Refusal } from '../platform/errors';
import { Keyring } from '../platform/keyring';
import { textOf } from '../platform/text';
import { sameToken } from '../platform/tokens';
import type { FormBody } from '../platform/web/forms';
import { BrowserCookies } from './browser-cookies';
import { SESSION_REFUSALS } from './refusals';

const OWN_PROOF = 'own-proof';

/** For a POST that rests on a secret of its own rather than on cookies, or that checks the token itself. */
export const BringsOwnProof = () => SetMetadata(OWN_PROOF, true);

/** Guards every route against CSRF, with a token signed for one browser and one session. */
@Injectable()
export class FormTokens implements CanActivate {
  constructor(
    private readonly cookies: BrowserCookies,
    private readonly keyring: Keyring,
    private readonly reflector: Reflector,
  ) {}

  canActivate(context: ExecutionContext): boolean {
    const response = context.switchToHttp().getResponse<Response>();
    const request = response.req;
    // A function, so that only the pages that hold a form set a cookie.
    response.locals.csrf = () => this.tokenFor(request, this.cookies.ensureBrowserId(response));
    const onlyReads = request.method === 'GET' || request.method === 'HEAD';
    if (!onlyReads && !this.reflector.get<boolean>(OWN_PROOF, context.getHandler())) this.check(request);
    return true;
  }

  check(request: Request): void {
    const browserId = this.cookies.browserId(request);
    const given = textOf((request.body as FormBody)?._csrf);
    if (!browserId || !sameToken(given, this.tokenFor(request, browserId)))
      throw new Refusal(SESSION_REFUSALS.FORM_EXPIRED);
  }

  private tokenFor(request: Request, browserId: string): string {
    return this.keyring.sign('csrf', `${browserId}\n${this.cookies.session(request).id}`);
  }
}
