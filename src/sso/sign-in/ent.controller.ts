import { Controller, Get, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Refusal, textOf } from '../../basics';
import { note } from '../../platform';
import { BringsOwnProof, browserOf, FromBrowser, SessionsService, type Browser } from '../../sessions';
import { readLogoutRequest } from '../cas-client/logout-request';
import { LogoutNotices } from '../handoff/logout-notices';
import { OriginConnectionsService } from '../origins/origin-connections.service';
import { SIGN_IN_LINK_PATH } from '../origins/sign-in-link';
import { SSO_REFUSALS } from '../refusals';
import { EntSignInService } from './ent-sign-in.service';
import { Outcomes } from './outcome';
import { isReturn, PendingSignIns } from './pending-sign-ins';

const PURPOSE_HEADERS = ['sec-purpose', 'purpose', 'x-purpose', 'x-moz'];

@Controller(SIGN_IN_LINK_PATH)
export class EntController {
  constructor(
    private readonly signIns: EntSignInService,
    private readonly connections: OriginConnectionsService,
    private readonly outcomes: Outcomes,
    private readonly pending: PendingSignIns,
    private readonly sessions: SessionsService,
    private readonly notices: LogoutNotices,
  ) {}

  @Get()
  async signIn(
    @Req() { method, query, headers }: Request,
    @FromBrowser() browser: Browser,
    @Res() response: Response,
  ): Promise<void> {
    // Nobody has clicked yet, so no ticket is spent. An error status makes the browser drop a prefetch and ask again.
    const isPrefetch = PURPOSE_HEADERS.some((name) => /prefetch|prerender|preview/i.test(textOf(headers[name])));
    if (isPrefetch || (method === 'HEAD' && isReturn(query))) {
      response.status(isPrefetch ? 403 : 204).end();
      return;
    }
    const asked = this.pending.askedFor(query, browser);
    const connected = await this.connections.requireLive(asked.origin);
    note(response, { origin: asked.origin });
    const isFramed = /^(i?frame|object|embed)$/.test(headers['sec-fetch-dest'] ?? '');
    this.outcomes.send(
      response,
      await this.signIns.handle({ query, browser, isFramed }, asked, connected),
      asked.origin,
    );
  }

  /** Knowing the ticket is the sender's only credential, and the answer does not say whether it was known. */
  @Post()
  @BringsOwnProof()
  async singleLogout(@Req() request: Request, @Res() response: Response): Promise<void> {
    const { origin } = this.pending.askedFor(request.query, browserOf(response));
    const ticket = Buffer.isBuffer(request.body) && readLogoutRequest(request.body);
    if (!origin || !ticket) throw new Refusal(SSO_REFUSALS.BAD_LOGOUT_REQUEST);
    note(response, { sessionsEnded: await this.sessions.endByEntTicket(origin, ticket) });
    this.notices.sendSoon();
    response.status(200).end();
  }
}
