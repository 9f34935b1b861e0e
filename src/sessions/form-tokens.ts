import { Injectable } from '@nestjs/common';
import type { Request } from 'express';
import { Refusal, sameToken, textOf } from '../basics';
import { Keyring, type SentFields } from '../platform';
import type { Browser } from './browser';
import { SESSION_REFUSALS } from './refusals';

/** Against CSRF, each form carries a token that is signed for one browser and one session. */
@Injectable()
export class FormTokens {
  constructor(private readonly keyring: Keyring) {}

  tokenFor({ id, sessionId }: Browser): string {
    return this.keyring.sign('csrf', `${id}\n${sessionId}`);
  }

  check({ browser, body }: Request): void {
    const sent = textOf((body as SentFields | undefined)?._csrf);
    if (!browser.id || !sameToken(sent, this.tokenFor(browser))) throw new Refusal(SESSION_REFUSALS.FORM_EXPIRED);
  }
}
