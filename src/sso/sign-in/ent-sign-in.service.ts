import { Injectable } from '@nestjs/common';
import { randomToken, Refusal, textOf } from '../../basics';
import { Metrics } from '../../platform';
import { sessionCookie, type Browser } from '../../sessions';
import { ApplicationsService } from '../handoff/applications.service';
import type { ConnectedOrigin, Vouched } from '../origins/connected-origin';
import { explainRefusal } from '../origins/diagnosis/explain-refusal';
import { OriginTests } from '../origins/diagnosis/origin-tests';
import type { ConfiguredOrigin } from '../origins/origin-connection.entity';
import { isTest, signInLinkPath, type SignInLink } from '../origins/sign-in-link';
import type { Return } from '../protocol/protocol';
import { SSO_REFUSALS } from '../refusals';
import { refused, type SignInOutcome } from './outcome';
import { isReturn, PendingSignIns, type PendingSignIn } from './pending-sign-ins';
import { SignInCompletion } from './sign-in-completion';

/** A request for the sign-in link. */
export interface LinkVisit {
  query: Record<string, unknown>;
  browser: Browser;
  isFramed: boolean;
}

/** Both halves of the round trip to an ENT: the click on the link, and the return. */
@Injectable()
export class EntSignInService {
  private readonly latency;

  constructor(
    private readonly applications: ApplicationsService,
    private readonly pending: PendingSignIns,
    private readonly completion: SignInCompletion,
    private readonly tests: OriginTests,
    metrics: Metrics,
  ) {
    const buckets = [0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5];
    this.latency = metrics.histogram(
      'ent_validation_seconds',
      'Time that an ENT takes over a ticket or a code',
      ['origin'],
      buckets,
    );
  }

  async handle(
    { query, browser, isFramed }: LinkVisit,
    asked: PendingSignIn,
    connected: ConnectedOrigin,
  ): Promise<SignInOutcome> {
    const proof = connected.protocol.proofIn(query);
    const resumed = proof ? this.pending.resume(browser, textOf(query.state), proof, asked, connected.origin) : null;
    const signIn = resumed?.signIn ?? asked;
    await this.checkLink(signIn, connected.origin);

    if (isFramed) return offerTab(signIn);
    if (!isReturn(query)) return this.leaveForEnt(browser, signIn, connected);
    if (!resumed) return restartOnce(browser, signIn);

    const outcome = await this.askEnt(connected, { trip: resumed.trip, query }).then(
      (answer): Promise<SignInOutcome> =>
        isTest(signIn)
          ? this.tests.report(answer, connected.origin)
          : this.completion.complete(browser, signIn, answer),
      (error: unknown) => entFailed(error, signIn, connected),
    );
    return { ...outcome, cookies: { ...resumed.cookies, ...outcome.cookies } };
  }

  /** An origin can be tested before it is enabled. */
  private async checkLink(link: SignInLink, origin: ConfiguredOrigin): Promise<void> {
    if (isTest(link)) return this.tests.checkInvitation(link);
    if (!origin.enabled) throw new Refusal(SSO_REFUSALS.ORIGIN_DISABLED);
    await this.applications.homeOf(link.application);
  }

  private async leaveForEnt(
    browser: Browser,
    signIn: PendingSignIn,
    connected: ConnectedOrigin,
  ): Promise<SignInOutcome> {
    const { origin, protocol } = connected;
    if (signIn.restarted && !browser.id) return cookiesBlocked(signIn);
    const { trip, cookies } = this.pending.open(browser, signIn, origin);
    // The session's secret is taken back, since someone else may be at the keyboard.
    const suspended = browser.sessionSecret && !isTest(signIn) ? sessionCookie(browser.sessionId, '') : {};
    if (this.pending.isLooping(browser, origin)) return { ...noTicket(signIn), cookies: { ...suspended, pending: '' } };
    const outcome = await protocol.loginUrl(trip).then(
      (redirect) => ({ redirect }),
      (error: unknown) => entFailed(error, signIn, connected),
    );
    return { ...outcome, cookies: { ...suspended, ...cookies } };
  }

  private askEnt(connected: ConnectedOrigin, back: Return): Promise<Vouched> {
    return connected.identify(back).finally(this.latency.startTimer({ origin: connected.origin.id }));
  }
}

/** Cookies do not work in a portal's frame, so no round trip starts there. */
function offerTab(link: SignInLink): SignInOutcome {
  return { page: 'open-tab', data: { link: signInLinkPath(link) }, options: { frameable: true } };
}

/**
 * A ticket that this browser did not ask for is never used: it may be someone else's. The new round trip starts with
 * a hop to the link itself, which shows whether the browser keeps cookies.
 */
function restartOnce(browser: Browser, signIn: PendingSignIn): SignInOutcome {
  const link = signInLinkPath(signIn);
  if (!signIn.restarted)
    return { redirect: `${link}&restarted=1`, cookies: browser.id ? {} : { browser: randomToken() } };
  return browser.id ? refused(new Refusal(SSO_REFUSALS.SIGN_IN_EXPIRED, { retryPath: link })) : cookiesBlocked(signIn);
}

function noTicket(link: SignInLink): SignInOutcome {
  const detail = 'the browser keeps coming back with no ticket';
  return refused(new Refusal(SSO_REFUSALS.SIGN_IN_EXPIRED, { detail, retryPath: signInLinkPath(link) }));
}

function cookiesBlocked(link: SignInLink): SignInOutcome {
  const refusal = SSO_REFUSALS.COOKIES_BLOCKED;
  const { code, status } = refusal;
  return {
    page: 'open-tab',
    data: { link: signInLinkPath(link), refusal },
    options: { status, frameable: true },
    ended: code,
    logged: { code },
  };
}

function entFailed(error: unknown, link: SignInLink, connected: ConnectedOrigin): SignInOutcome {
  if (!(error instanceof Refusal)) throw error;
  if (isTest(link)) return explainRefusal(error, link, connected);
  const refusal = new Refusal(error.kind, { ...error.context, retryPath: signInLinkPath(link) });
  return { ...refused(refusal), logged: { validateUrl: connected.protocol.serverUrl } };
}
