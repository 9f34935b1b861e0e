import { Controller, Get, Res } from '@nestjs/common';
import type { Response } from 'express';
import { ArrivalsService } from '../../accounts/arrivals.service';
import { Refusal } from '../../platform/errors';
import { redirect } from '../../platform/web/pages';
import { SESSION_REFUSALS } from '../../sessions/refusals';
import type { Session } from '../../sessions/session.entity';
import { SessionsService } from '../../sessions/sessions.service';
import { SSO_REFUSALS } from '../refusals';
import { ApplicationsService } from './applications.service';
import { TicketsService } from './tickets.service';

/** From the connector's own pages, on to the application that the browser was going to. */
@Controller('sso/continue')
export class ContinueController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly arrivals: ArrivalsService,
    private readonly applications: ApplicationsService,
    private readonly tickets: TicketsService,
  ) {}

  @Get()
  async continue(@Res() response: Response): Promise<void> {
    const current = await this.sessions.current(response.req);
    const session = current?.content.account ? current : current && (await this.upgrade(response, current));
    if (!session) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    // The application's address may have changed since the session was opened.
    const destination =
      (await this.applications.destinationOf(session.content.destination?.service ?? '')) ??
      (await this.applications.mainHome());
    if (!destination) throw new Refusal(SSO_REFUSALS.UNKNOWN_APPLICATION);
    redirect(response, await this.tickets.issue(session, destination, { primary: session !== current }));
  }

  /** A teacher who arrived without an account, and has since linked or validated one. */
  private async upgrade(response: Response, { content, entTicketDigest }: Session): Promise<Session | null> {
    if (!content.ent || content.ent.role === 'pupil') return null;
    const { outcome, ...known } = await this.arrivals.receive(content.ent);
    if (outcome !== 'teacher') return null;
    return this.sessions.open(response, { ...known, destination: content.destination }, entTicketDigest);
  }
}
