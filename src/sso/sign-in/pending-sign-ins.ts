import { Injectable } from '@nestjs/common';
import { digest, MINUTE, randomToken, sameToken, SECOND, textOf } from '../../basics';
import { Keyring, Settings, SIGNATURE_LENGTH } from '../../platform';
import type { Browser, CookieChanges } from '../../sessions';
import { isSet } from '../handoff/cas-flag';
import type { ConfiguredOrigin } from '../origins/origin-connection.entity';
import { speaksOidc, type OriginSettings } from '../origins/origin-settings';
import { CALLBACK_PATH, SIGN_IN_LINK_PATH, signInLinkPath, type SignInLink } from '../origins/sign-in-link';
import type { RoundTrip } from '../protocol/protocol';

const VALID_FOR = 30 * MINUTE;
/** The note must fit in a cookie, and in the ENT's URLs. */
const MAX_DEEP_LINK = 1000;
/** So many departures for the ENT, each this soon after the last and none bringing a ticket back, are a loop. */
const LOOP = { departures: 5, within: 15 * SECOND };

/** Whether this comes back from an ENT, even one that escapes the address as if for HTML. */
export const isReturn = (query: object) => 'ticket' in query || 'state' in query || 'amp;ticket' in query;

export interface PendingSignIn extends SignInLink {
  /** Whether this is already the second round trip to the ENT. */
  restarted: boolean;
}

/**
 * A pending sign-in is a signed note of what the browser asked for, which only that browser can present. Nothing is
 * stored until the ENT has vouched for someone. The note travels as `state` or, for ENTs that register the
 * link exactly, in a cookie.
 */
@Injectable()
export class PendingSignIns {
  constructor(
    private readonly settings: Settings,
    private readonly keyring: Keyring,
  ) {}

  /** What a request is about, from the link or from the note. Nothing in it is verified yet. */
  askedFor(query: Record<string, unknown>, browser: Browser): PendingSignIn {
    if (typeof query.state === 'string') return decode(query.state);
    // A return that is reloaded starts again as what it was: a test must not turn into a sign-in.
    const [spent = '', spentBy] = noteIn(browser).split('.');
    if (spentBy && spentBy === digest(textOf(query.ticket))) return { ...decode(spent), restarted: false };
    const [origin, application, page] = [textOf(query.origin), textOf(query.application), textOf(query.page)];
    // A literal service cannot say that this is already the second trip: the cookie does.
    const noted = spent && !spentBy && isReturn(query) ? decode(spent) : null;
    if (noted?.origin === origin && noted.application === application && noted.expiresAt > Date.now()) return noted;
    const service = textOf(query.service).length <= MAX_DEEP_LINK ? textOf(query.service) : '';
    return {
      origin,
      application,
      service,
      renew: isSet(query.renew),
      page: /^[\w.-]{1,50}$/.test(page) ? page : '',
      restarted: 'restarted' in query,
    };
  }

  /** With a literal service, a return with no ticket looks just like a click: only its repetition gives it away. */
  isLooping(browser: Browser, { settings }: ConfiguredOrigin): boolean {
    return !!settings.literalService && recentDepartures(browser) >= LOOP.departures;
  }

  open(
    browser: Browser,
    signIn: PendingSignIn,
    { settings }: ConfiguredOrigin,
  ): { trip: RoundTrip; cookies: CookieChanges } {
    const { origin, application, page, restarted } = signIn;
    const fields = [origin, application, page, Number(restarted), (Date.now() + VALID_FOR).toString(36)];
    if (signIn.renew || signIn.service) fields.push(signIn.renew ? 1 : 0, signIn.service ?? '');
    const payload = Buffer.from(fields.join('/')).toString('base64url');
    const browserId = browser.id || randomToken();
    const state = payload + this.sign(browserId, payload);
    return {
      trip: this.tripOf(state, settings),
      cookies: {
        ...(!browser.id && { browser: browserId }),
        ...(settings.literalService && { pending: `${state}~${recentDepartures(browser) + 1}` }),
      },
    };
  }

  /** The sign-in that this browser has pending for this return, if any. */
  resume(
    browser: Browser,
    stateInUrl: string,
    ticket: string,
    asked: SignInLink,
    { settings }: ConfiguredOrigin,
  ): { signIn: PendingSignIn; trip: RoundTrip; cookies: CookieChanges } | null {
    const state = settings.literalService ? noteIn(browser) : stateInUrl;
    const signature = this.sign(browser.id, state.slice(0, -SIGNATURE_LENGTH));
    if (!browser.id || !sameToken(state.slice(-SIGNATURE_LENGTH), signature)) return null;
    const signIn = decode(state);
    if (signIn.expiresAt < Date.now() || signIn.origin !== asked.origin || signIn.application !== asked.application)
      return null;
    const cookies = settings.literalService ? { pending: `${state}.${digest(ticket)}` } : {};
    return { signIn, trip: this.tripOf(state, settings), cookies };
  }

  private sign(browserId: string, payload: string): string {
    return this.keyring.sign('pending-sign-in', `${browserId}\n${payload}`);
  }

  private tripOf(state: string, settings: OriginSettings): RoundTrip {
    const { origin, application, renew, expiresAt } = decode(state);
    const service = settings.literalService
      ? signInLinkPath({ origin, application })
      : `${SIGN_IN_LINK_PATH}?state=${state}`;
    const path = speaksOidc(settings) ? `${CALLBACK_PATH}/${origin}` : service;
    return { state, returnUrl: this.settings.publicUrl + path, renew, leftAt: expiresAt - VALID_FOR };
  }
}

/** The cookie holds the note, then `~` and a count of departures or, once spent, `.` and the ticket's digest. */
const noteIn = ({ pending }: Browser) => pending.split('~')[0] ?? '';

function recentDepartures({ pending }: Browser): number {
  const [state = '', count] = pending.split('~');
  const leftAt = decode(state).expiresAt - VALID_FOR;
  return (Date.now() - leftAt < LOOP.within && Number(count)) || 0;
}

function decode(state: string): PendingSignIn & { expiresAt: number } {
  const payload = Buffer.from(state.slice(0, -SIGNATURE_LENGTH), 'base64url').toString();
  const [origin = '', application = '', page = '', restarted, expiry = '0', renew, ...service] = payload.split('/');
  const asked = { renew: renew === '1', service: service.join('/') };
  return { origin, application, page, ...asked, restarted: restarted === '1', expiresAt: parseInt(expiry, 36) };
}
