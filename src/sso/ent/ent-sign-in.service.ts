import { Injectable } from '@nestjs/common';
import type { Request, Response } from 'express';
import { ArrivalsService } from '../../accounts/arrivals.service';
import { ACCOUNT_REFUSALS } from '../../accounts/refusals';
import { Refusal } from '../../platform/errors';
import { textOf } from '../../platform/text';
import { pagesIn, redirect } from '../../platform/web/pages';
import { note } from '../../platform/web/request-log';
import { BrowserCookies } from '../../sessions/browser-cookies';
import type { Destination } from '../../sessions/session.entity';
import { entTicketDigest, SessionsService } from '../../sessions/sessions.service';
import { ApplicationsService } from '../handoff/applications.service';
import { TicketsService } from '../handoff/tickets.service';
import { SSO_REFUSALS } from '../refusals';
import type { ConnectedOrigin } from './connected-origin';
import { entLinkPath } from './ent-link';
import type { EntReading } from './ent-reading';
import { OriginsService } from './origins.service';
import { PendingSignIns, type Attempt } from './pending-sign-ins';

const sendPage = pagesIn(__dirname);

interface Trip {
  response: Response;
  attempt: Attempt;
  ent: ConnectedOrigin;
  destination: Destination;
}

const isFramed = ({ headers }: Request) => /^(i?frame|object|embed)$/.test(headers['sec-fetch-dest'] ?? '');
const isLiteral = ({ ent }: Trip) => ent.origin.settings.literalService ?? false;

/** Both halves of a sign-in through an ENT, which share one address: the click on the link, and the return. */
@Injectable()
export class EntSignInService {
  constructor(
    private readonly origins: OriginsService,
    private readonly applications: ApplicationsService,
    private readonly pending: PendingSignIns,
    private readonly browser: BrowserCookies,
    private readonly sessions: SessionsService,
    private readonly arrivals: ArrivalsService,
    private readonly tickets: TicketsService,
  ) {}

  async handle(request: Request, response: Response): Promise<void> {
    const trip = await this.checkLink(request, response);
    if (isFramed(request)) return this.offerTab(trip);
    if (!('ticket' in request.query || 'state' in request.query)) return this.leaveForEnt(trip);

    const ticket = textOf(request.query.ticket);
    const pending = ticket && this.pending.resume(response, trip.attempt, isLiteral(trip));
    if (!pending) return this.restartOnce(trip);
    trip.attempt = pending.attempt;

    const reading = await this.askEnt(trip, pending.service, ticket);
    await this.checkRole(trip, reading);
    await this.admit(trip, reading, ticket);
  }

  private async checkLink(request: Request, response: Response): Promise<Trip> {
    const attempt = this.pending.attemptOf(request);
    const ent = await this.origins.requireLive(attempt.origin);
    note(response, { origin: attempt.origin });
    if (!ent.origin.enabled) throw new Refusal(SSO_REFUSALS.ORIGIN_DISABLED);
    return { response, attempt, ent, destination: await this.applications.homeOf(attempt.application) };
  }

  /** Cookies do not work in a portal's frame, so no round trip starts there. */
  private offerTab({ response, attempt }: Trip): void {
    sendPage(response, 'open-tab', { link: entLinkPath(attempt) }, { frameable: true });
  }

  private leaveForEnt(trip: Trip): void {
    const { response, attempt, ent } = trip;
    if (attempt.restarted && !this.browser.browserId(response.req)) return this.explainCookies(trip);
    this.sessions.suspend(response);
    ent.sendToLogin(response, this.pending.open(response, attempt, isLiteral(trip)));
  }

  /**
   * A ticket that this browser did not ask for is never used: it may be someone else's. The new round trip starts with
   * a hop to the link itself, which shows whether the browser keeps cookies.
   */
  private restartOnce(trip: Trip): void {
    const { response, attempt } = trip;
    if (attempt.restarted) {
      if (!this.browser.browserId(response.req)) return this.explainCookies(trip);
      throw new Refusal(SSO_REFUSALS.SIGN_IN_EXPIRED, { retryPath: entLinkPath(attempt) });
    }
    this.browser.ensureBrowserId(response);
    redirect(response, `${entLinkPath(attempt)}&restarted=1`);
  }

  private explainCookies({ response, attempt }: Trip): void {
    const refusal = SSO_REFUSALS.COOKIES_BLOCKED;
    note(response, { code: refusal.code, outcome: refusal.code });
    sendPage(
      response,
      'open-tab',
      { link: entLinkPath(attempt), refusal },
      { status: refusal.status, frameable: true },
    );
  }

  private async askEnt({ response, attempt, ent }: Trip, service: string, ticket: string): Promise<EntReading> {
    try {
      return await ent.identify(response, service, ticket);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      note(response, { outcome: error.kind.code, validateUrl: ent.strategy.endpoints.validateURL });
      throw new Refusal(error.kind, { ...error.context, retryPath: entLinkPath(attempt) });
    }
  }

  private async checkRole({ response }: Trip, { role, profile }: EntReading): Promise<void> {
    if (role !== 'other') return;
    await this.sessions.end(response);
    note(response, { outcome: SSO_REFUSALS.ROLE_NOT_ALLOWED.code });
    const detail = profile.role.length
      ? `role ${profile.role.join(' ').slice(0, 100)}`
      : 'the login matches neither pattern';
    throw new Refusal(SSO_REFUSALS.ROLE_NOT_ALLOWED, { detail });
  }

  private async admit({ response, attempt, destination }: Trip, { person }: EntReading, ticket: string): Promise<void> {
    const { outcome, ...known } = await this.arrivals.receive(person);
    note(response, { outcome });
    if (outcome === 'disabled') {
      await this.sessions.end(response);
      throw new Refusal(ACCOUNT_REFUSALS.ACCOUNT_DISABLED);
    }
    const session = await this.sessions.open(
      response,
      { ...known, destination },
      entTicketDigest(person.origin, ticket),
    );
    if (outcome === 'waiting') return redirect(response, '/sso/waiting');
    if (outcome === 'onboarding' || outcome === 'pending') return redirect(response, `/teacher/${outcome}`);
    if (outcome === 'teacher' && attempt.page === 'school') return redirect(response, '/schools');
    redirect(response, await this.tickets.issue(session, destination, { primary: true }));
  }
}
