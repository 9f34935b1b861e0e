import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { IdentitiesService } from '../../accounts';
import { textOf } from '../../basics';
import { note } from '../../platform';
import { ApplicationsService } from './applications.service';
import { isSet } from './cas-flag';
import { jsonResponse, xmlResponse, type Verdict } from './service-response';
import { TicketsService } from './tickets.service';

@Controller('cas')
export class ValidationController {
  constructor(
    private readonly applications: ApplicationsService,
    private readonly tickets: TicketsService,
    private readonly identities: IdentitiesService,
  ) {}

  @Get(['serviceValidate', 'p3/serviceValidate'])
  async validate(@Req() request: Request, @Res() response: Response): Promise<void> {
    const { query, headers } = request;
    const format = textOf(query.format).toUpperCase() || 'XML';
    const verdict = /^(XML|JSON)$/.test(format) ? await this.judge(query, headers.authorization) : 'INVALID_REQUEST';
    if (typeof verdict === 'string') note(response, { code: verdict });
    if (verdict === 'UNAUTHORIZED_SERVICE')
      response.status(401).setHeader('WWW-Authenticate', 'Basic realm="labomep-connector"');
    response.setHeader('Content-Type', `application/${format === 'JSON' ? 'json' : 'xml'}; charset=utf-8`);
    response.end(format === 'JSON' ? jsonResponse(verdict) : xmlResponse(verdict));
  }

  private async judge(query: Request['query'], authorization?: string): Promise<Verdict> {
    const application = await this.applications.authenticate(authorization);
    if (!application) return 'UNAUTHORIZED_SERVICE';
    const [ticket, service] = [textOf(query.ticket), textOf(query.service)];
    if (!ticket || !service) return 'INVALID_REQUEST';
    const session = await this.tickets.redeem(application.id, ticket, service, { renew: isSet(query.renew) });
    if (typeof session === 'string') return session;
    const identity = await this.identities.of(session);
    return identity ? { identity, origin: session.ent?.origin } : 'INVALID_TICKET';
  }
}
