import { Injectable } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Keyring, SIGNATURE_LENGTH } from '../../platform/keyring';
import { Settings } from '../../platform/settings';
import { textOf } from '../../platform/text';
import { MINUTE } from '../../platform/time';
import { digest, sameToken } from '../../platform/tokens';
import { Cookies } from '../../platform/web/cookies';
import { BrowserCookies } from '../../sessions/browser-cookies';
import { ENT_LINK_PATH, entLinkPath, type EntLink } from './ent-link';

const VALID_FOR = 30 * MINUTE;
const COOKIE = 'pending';

export interface Attempt extends EntLink {
  /** Whether this is already the second round trip to the ENT. */
  restarted: boolean;
}

/**
 * A pending sign-in is a signed note of what the browser asked for, which only that browser can present. Nothing is
 * stored until the ENT has vouched for someone. The note travels in the service URL or, for ENTs that register the
 * link exactly, in a cookie.
 */
@Injectable()
export class PendingSignIns {
  constructor(
    private readonly settings: Settings,
    private readonly keyring: Keyring,
    private readonly browser: BrowserCookies,
    private readonly cookies: Cookies,
  ) {}

  /** What a request is about, from the link or from the note. Nothing in it is verified yet. */
  attemptOf(request: Request): Attempt {
    const { query } = request;
    if (typeof query.state === 'string') return decode(query.state);
    // A return that is reloaded starts again as what it was: a test must not turn into a sign-in.
    const [spent = '', spentBy] = this.cookies.read(request, COOKIE).split('.');
    if (spentBy && spentBy === digest(textOf(query.ticket))) return { ...decode(spent), restarted: false };
    const [origin, application, page] = [textOf(query.origin), textOf(query.application), textOf(query.page)];
    return { origin, application, page: /^[\w.-]{1,50}$/.test(page) ? page : '', restarted: 'restarted' in query };
  }

  /** Returns the service URL to give the ENT. */
  open(response: Response, attempt: Attempt, literal: boolean): string {
    const { origin, application, page, restarted } = attempt;
    const fields = [origin, application, page, Number(restarted), (Date.now() + VALID_FOR).toString(36)];
    const payload = Buffer.from(fields.join('/')).toString('base64url');
    const state = payload + this.sign(this.browser.ensureBrowserId(response), payload);
    if (literal) this.cookies.write(response, COOKIE, state);
    return this.serviceUrl(attempt, state, literal);
  }

  /** The sign-in that this browser has pending for this return, if any. */
  resume(
    response: Response,
    { origin, application }: Attempt,
    literal: boolean,
  ): { attempt: Attempt; service: string } | null {
    const request = response.req;
    const state = literal ? this.cookies.read(request, COOKIE) : textOf(request.query.state);
    const browserId = this.browser.browserId(request);
    const signature = this.sign(browserId, state.slice(0, -SIGNATURE_LENGTH));
    if (!browserId || !sameToken(state.slice(-SIGNATURE_LENGTH), signature)) return null;
    const attempt = decode(state);
    if (attempt.expiresAt < Date.now() || attempt.origin !== origin || attempt.application !== application) return null;
    if (literal) this.cookies.write(response, COOKIE, `${state}.${digest(textOf(request.query.ticket))}`);
    return { attempt, service: this.serviceUrl(attempt, state, literal) };
  }

  private sign(browserId: string, payload: string): string {
    return this.keyring.sign('pending-sign-in', `${browserId}\n${payload}`);
  }

  private serviceUrl({ origin, application }: Attempt, state: string, literal: boolean): string {
    return (
      this.settings.publicUrl + (literal ? entLinkPath({ origin, application }) : `${ENT_LINK_PATH}?state=${state}`)
    );
  }
}

function decode(state: string): Attempt & { expiresAt: number } {
  const payload = Buffer.from(state.slice(0, -SIGNATURE_LENGTH), 'base64url').toString();
  const [origin = '', application = '', page = '', restarted, expiry = '0'] = payload.split('/');
  return { origin, application, page, restarted: restarted === '1', expiresAt: parseInt(expiry, 36) };
}
