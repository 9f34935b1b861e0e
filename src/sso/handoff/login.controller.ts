import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Refusal } from '../../platform/errors';
import { textOf } from '../../platform/text';
import { redirect } from '../../platform/web/pages';
import { SESSION_REFUSALS } from '../../sessions/refusals';
import { SessionsService } from '../../sessions/sessions.service';
import { SSO_REFUSALS } from '../refusals';
import { ApplicationsService } from './applications.service';
import { TicketsService } from './tickets.service';

@Controller()
export class LoginController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly applications: ApplicationsService,
    private readonly tickets: TicketsService,
  ) {}

  @Get('cas/login')
  async login(@Req() request: Request, @Res() response: Response): Promise<void> {
    const destination = await this.applications.destinationOf(textOf(request.query.service));
    if (!destination) throw new Refusal(SSO_REFUSALS.UNKNOWN_SERVICE);
    const session = await this.sessions.current(request);
    if (!session?.content.account) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    redirect(response, await this.tickets.issue(session, destination, { primary: false }));
  }
}
