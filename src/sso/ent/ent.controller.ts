import { Controller, Get, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Refusal } from '../../platform/errors';
import { note } from '../../platform/web/request-log';
import { BringsOwnProof } from '../../sessions/form-tokens';
import { SessionsService } from '../../sessions/sessions.service';
import { LogoutNotices } from '../handoff/logout-notices';
import { SSO_REFUSALS } from '../refusals';
import { ENT_LINK_PATH } from './ent-link';
import { EntSignInService } from './ent-sign-in.service';
import { readLogoutRequest } from './logout-request';
import { PendingSignIns } from './pending-sign-ins';

@Controller(ENT_LINK_PATH)
export class EntController {
  constructor(
    private readonly signIns: EntSignInService,
    private readonly pending: PendingSignIns,
    private readonly sessions: SessionsService,
    private readonly notices: LogoutNotices,
  ) {}

  @Get()
  signIn(@Req() request: Request, @Res() response: Response): Promise<void> {
    return this.signIns.handle(request, response);
  }

  /** Knowing the ticket is the sender's only credential, and the answer does not say whether it was known. */
  @Post()
  @BringsOwnProof()
  async singleLogout(@Req() request: Request, @Res() response: Response): Promise<void> {
    const { origin } = this.pending.attemptOf(request);
    const ticket = Buffer.isBuffer(request.body) && readLogoutRequest(request.body);
    if (!origin || !ticket) throw new Refusal(SSO_REFUSALS.BAD_LOGOUT_REQUEST);
    note(response, { sessionsEnded: await this.sessions.endByEntTicket(origin, ticket) });
    this.notices.sendSoon();
    response.status(200).end();
  }
}
