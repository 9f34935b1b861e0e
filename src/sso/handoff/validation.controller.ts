import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { IdentitiesService } from '../../accounts';
import { textOf } from '../../basics';
import { note, reportError } from '../../platform';
import { ApplicationsService } from './applications.service';
import { isSet } from './cas-flag';
import { jsonResponse, textResponse, xmlResponse, type ValidationAnswer } from './service-response';
import { TicketsService } from './tickets.service';

const FORMATS = {
  TEXT: { type: 'text/plain', write: textResponse },
  XML: { type: 'application/xml', write: xmlResponse },
  JSON: { type: 'application/json', write: jsonResponse },
};

function send(response: Response, { type, write }: typeof FORMATS.XML, verdict: ValidationAnswer): void {
  // An internal error is already logged, under the code of its cause.
  if (typeof verdict === 'string' && verdict !== 'INTERNAL_ERROR') note(response, { code: verdict });
  response.setHeader('Content-Type', `${type}; charset=utf-8`).end(write(verdict));
}

function unauthorized(response: Response, detail: string): ValidationAnswer {
  note(response, { detail });
  response.status(401).setHeader('WWW-Authenticate', 'Basic realm="labomep-connector"');
  return 'UNAUTHORIZED_SERVICE';
}

@Controller('cas')
export class ValidationController {
  constructor(
    private readonly applications: ApplicationsService,
    private readonly tickets: TicketsService,
    private readonly identities: IdentitiesService,
  ) {}

  @Get('validate')
  async validate(@Req() request: Request, @Res() response: Response): Promise<void> {
    send(response, FORMATS.TEXT, await this.judge(request, response));
  }

  /** The connector issues no proxy tickets, but many clients take their service tickets to the proxy routes. */
  @Get(['serviceValidate', 'p3/serviceValidate', 'proxyValidate', 'p3/proxyValidate'])
  async serviceValidate(@Req() request: Request, @Res() response: Response): Promise<void> {
    const format = textOf(request.query.format).toUpperCase() || 'XML';
    if (format === 'XML' || format === 'JSON') send(response, FORMATS[format], await this.judge(request, response));
    else send(response, FORMATS.XML, 'INVALID_REQUEST');
  }

  private async judge({ query, headers }: Request, response: Response): Promise<ValidationAnswer> {
    const [ticket, service] = [textOf(query.ticket), textOf(query.service)];
    if (!ticket || !service) return 'INVALID_REQUEST';
    try {
      const caller = await this.applications.authenticate(headers.authorization, service);
      if ('fault' in caller) return unauthorized(response, caller.fault);
      const redeemed = await this.tickets.redeem(caller.id, ticket, service, { renew: isSet(query.renew) });
      if (typeof redeemed === 'string') return redeemed;
      const { session, signedInAt, isPrimary } = redeemed;
      const identity = await this.identities.of(session);
      return identity ? { identity, origin: session.ent?.origin, signedInAt, isPrimary } : 'INVALID_TICKET';
    } catch (error) {
      // A CAS client cannot read the error page.
      response.status(reportError(response, error).kind.status);
      return 'INTERNAL_ERROR';
    }
  }
}
