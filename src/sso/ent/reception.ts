import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import { ArrivalsService } from '../../accounts/arrivals.service';
import { ACCOUNT_REFUSALS } from '../../accounts/refusals';
import { Refusal } from '../../platform/errors';
import { redirect } from '../../platform/web/pages';
import { entTicketDigest, SessionsService } from '../../sessions/sessions.service';
import { ApplicationsService } from '../handoff/applications.service';
import { TicketsService } from '../handoff/tickets.service';
import { SSO_REFUSALS } from '../refusals';
import { SignInMetrics } from '../sign-in-metrics';
import { SCHOOL_PAGE, type EntLink } from './ent-link';
import type { EntReading } from './ent-reading';

const WITHOUT_ACCOUNT = { waiting: '/sso/waiting', onboarding: '/teacher/onboarding', pending: '/teacher/pending' };

/** Gives someone whom the ENT has vouched for a session, and sends them on. */
@Injectable()
export class Reception {
  constructor(
    private readonly arrivals: ArrivalsService,
    private readonly sessions: SessionsService,
    private readonly applications: ApplicationsService,
    private readonly tickets: TicketsService,
    private readonly metrics: SignInMetrics,
  ) {}

  async receive(
    response: Response,
    { origin, application, page }: EntLink,
    { role, profile, person }: EntReading,
    entTicket: string,
  ): Promise<void> {
    if (role === 'other') {
      const detail = profile.role.length
        ? `role ${profile.role.join(' ').slice(0, 100)}`
        : 'the login matches neither pattern';
      return this.turnAway(response, origin, new Refusal(SSO_REFUSALS.ROLE_NOT_ALLOWED, { detail }));
    }
    const { outcome, ...known } = await this.arrivals.receive(person);
    if (outcome === 'disabled') return this.turnAway(response, origin, new Refusal(ACCOUNT_REFUSALS.ACCOUNT_DISABLED));

    const destination = await this.applications.homeOf(application);
    const session = await this.sessions.open(response, { ...known, destination }, entTicketDigest(origin, entTicket));
    let next: string;
    if (outcome !== 'pupil' && outcome !== 'teacher') next = WITHOUT_ACCOUNT[outcome];
    else if (outcome === 'teacher' && page === SCHOOL_PAGE) next = '/schools';
    else next = await this.tickets.issue(session, destination, { primary: true });
    this.metrics.ended(response, origin, outcome);
    redirect(response, next);
  }

  /** The last person's session ends all the same. */
  private async turnAway(response: Response, origin: string, refusal: Refusal): Promise<never> {
    await this.sessions.end(response);
    this.metrics.ended(response, origin, refusal.kind.code);
    throw refusal;
  }
}
