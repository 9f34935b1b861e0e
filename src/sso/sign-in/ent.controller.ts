import { Controller, Get, Param, Post, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { Refusal, textOf } from '../../basics';
import { note } from '../../platform';
import { BringsOwnProof, browserOf, FromBrowser, SessionsService, type Browser } from '../../sessions';
import { LogoutNotices } from '../handoff/logout-notices';
import { OriginConnectionsService } from '../origins/origin-connections.service';
import { CALLBACK_PATH, LOGOUT_PATH, SIGN_IN_LINK_PATH } from '../origins/sign-in-link';
import { SSO_REFUSALS } from '../refusals';
import { EntSignInService } from './ent-sign-in.service';
import { Outcomes } from './outcome';
import { isReturn, PendingSignIns } from './pending-sign-ins';

const PURPOSE_HEADERS = ['sec-purpose', 'purpose', 'x-purpose', 'x-moz'];

@Controller()
export class EntController {
  constructor(
    private readonly signIns: EntSignInService,
    private readonly connections: OriginConnectionsService,
    private readonly outcomes: Outcomes,
    private readonly pending: PendingSignIns,
    private readonly sessions: SessionsService,
    private readonly notices: LogoutNotices,
  ) {}

  @Get(SIGN_IN_LINK_PATH)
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

  /** Where an OpenID provider sends the browser back. */
  @Get(`${CALLBACK_PATH}/:origin`)
  async callback(
    @Param('origin') origin: string,
    @Req() request: Request,
    @FromBrowser() browser: Browser,
    @Res() response: Response,
  ): Promise<void> {
    const { query } = request;
    if (!textOf(query.state) || this.pending.askedFor(query, browser).origin !== origin) {
      const detail = 'the return has no state of this origin';
      throw new Refusal(SSO_REFUSALS.SIGN_IN_EXPIRED, { detail, retryPath: '/cas/login' });
    }
    await this.signIn(request, browser, response);
  }

  @Post(SIGN_IN_LINK_PATH)
  @BringsOwnProof()
  async logoutAtService(@Req() request: Request, @Res() response: Response): Promise<void> {
    const { origin } = this.pending.askedFor(request.query, browserOf(response));
    if (!origin) throw new Refusal(SSO_REFUSALS.BAD_LOGOUT_REQUEST);
    // An unknown origin has no session to end.
    if ((await this.connections.live()).has(origin)) await this.singleLogout(origin, request, response);
    else response.status(200).end();
  }

  /** The answer does not say whether a session was known. */
  @Post(`${LOGOUT_PATH}/:origin`)
  @BringsOwnProof()
  async singleLogout(
    @Param('origin') origin: string,
    @Req() { body }: Request,
    @Res() response: Response,
  ): Promise<void> {
    const { protocol } = await this.connections.requireLive(origin);
    note(response, { origin });
    const named = await protocol.readLogout(Buffer.isBuffer(body) ? body : Buffer.alloc(0));
    note(response, { sessionsEnded: await this.sessions.endNamedBy(origin, named) });
    this.notices.sendSoon();
    response.status(200).end();
  }
}
