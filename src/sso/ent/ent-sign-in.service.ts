import { Injectable } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Refusal } from '../../platform/errors';
import { textOf } from '../../platform/text';
import { pagesIn, redirect } from '../../platform/web/pages';
import { note } from '../../platform/web/request-log';
import { BrowserCookies } from '../../sessions/browser-cookies';
import { SessionsService } from '../../sessions/sessions.service';
import { ApplicationsService } from '../handoff/applications.service';
import { SSO_REFUSALS } from '../refusals';
import { SignInMetrics } from '../sign-in-metrics';
import type { ConnectedOrigin } from './connected-origin';
import { OriginTests } from './diagnosis/origin-tests';
import { entLinkPath, isTest } from './ent-link';
import type { EntReading } from './ent-reading';
import { OriginsService } from './origins.service';
import { PendingSignIns, type Attempt } from './pending-sign-ins';
import { Reception } from './reception';

const sendPage = pagesIn(__dirname);

interface Trip {
  response: Response;
  attempt: Attempt;
  ent: ConnectedOrigin;
  /** Set when this is the return of a sign-in that the browser has pending. */
  service?: string;
}

const isFramed = ({ headers }: Request) => /^(i?frame|object|embed)$/.test(headers['sec-fetch-dest'] ?? '');
const isLiteral = ({ origin }: ConnectedOrigin) => origin.settings.literalService ?? false;

/** Both halves of the round trip to an ENT, which share one address: the click on the link, and the return. */
@Injectable()
export class EntSignInService {
  constructor(
    private readonly origins: OriginsService,
    private readonly applications: ApplicationsService,
    private readonly pending: PendingSignIns,
    private readonly browser: BrowserCookies,
    private readonly sessions: SessionsService,
    private readonly reception: Reception,
    private readonly tests: OriginTests,
    private readonly metrics: SignInMetrics,
  ) {}

  async handle(request: Request, response: Response): Promise<void> {
    const ticket = textOf(request.query.ticket);
    const trip = await this.readLink(response, ticket);
    await this.checkLink(trip);
    if (isFramed(request)) return this.offerTab(trip);
    if (!('ticket' in request.query || 'state' in request.query)) return this.leaveForEnt(trip);
    if (!trip.service) return this.restartOnce(trip);

    const reading = await this.askEnt(trip, trip.service, ticket);
    if (isTest(trip.attempt)) return this.tests.report(response, reading);
    await this.reception.receive(response, trip.attempt, reading, ticket);
  }

  private async readLink(response: Response, ticket: string): Promise<Trip> {
    const attempt = this.pending.attemptOf(response.req);
    const ent = await this.origins.requireLive(attempt.origin);
    note(response, { origin: attempt.origin });
    return { response, attempt, ent, ...(ticket && this.pending.resume(response, attempt, isLiteral(ent))) };
  }

  /** An origin can be tested before it is enabled. */
  private async checkLink({ attempt, ent }: Trip): Promise<void> {
    if (isTest(attempt)) return this.tests.checkInvitation(attempt);
    if (!ent.origin.enabled) throw new Refusal(SSO_REFUSALS.ORIGIN_DISABLED);
    await this.applications.homeOf(attempt.application);
  }

  /** Cookies do not work in a portal's frame, so no round trip starts there. */
  private offerTab({ response, attempt }: Trip): void {
    sendPage(response, 'open-tab', { link: entLinkPath(attempt) }, { frameable: true });
  }

  private leaveForEnt(trip: Trip): void {
    const { response, attempt, ent } = trip;
    if (attempt.restarted && !this.browser.browserId(response.req)) return this.explainCookies(trip);
    if (!isTest(attempt)) this.sessions.suspend(response);
    ent.sendToLogin(response, this.pending.open(response, attempt, isLiteral(ent)));
  }

  /**
   * A ticket that this browser did not ask for is never used: it may be someone else's. The new round trip starts with
   * a hop to the link itself, which shows whether the browser keeps cookies.
   */
  private restartOnce(trip: Trip): void {
    const { response, attempt } = trip;
    if (attempt.restarted) {
      if (!this.browser.browserId(response.req)) return this.explainCookies(trip);
      this.metrics.ended(response, attempt.origin, SSO_REFUSALS.SIGN_IN_EXPIRED.code);
      throw new Refusal(SSO_REFUSALS.SIGN_IN_EXPIRED, { retryPath: entLinkPath(attempt) });
    }
    this.browser.ensureBrowserId(response);
    redirect(response, `${entLinkPath(attempt)}&restarted=1`);
  }

  private explainCookies({ response, attempt }: Trip): void {
    const refusal = SSO_REFUSALS.COOKIES_BLOCKED;
    note(response, { code: refusal.code });
    this.metrics.ended(response, attempt.origin, refusal.code);
    sendPage(
      response,
      'open-tab',
      { link: entLinkPath(attempt), refusal },
      { status: refusal.status, frameable: true },
    );
  }

  private async askEnt({ response, attempt, ent }: Trip, service: string, ticket: string): Promise<EntReading> {
    try {
      return await this.metrics.timed(attempt.origin, ent.identify(response, service, ticket));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      note(response, { validateUrl: ent.strategy.endpoints.validateURL });
      this.metrics.ended(response, attempt.origin, error.kind.code);
      throw new Refusal(error.kind, { ...error.context, retryPath: entLinkPath(attempt) });
    }
  }
}
