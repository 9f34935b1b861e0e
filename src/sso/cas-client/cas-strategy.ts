import type { Request } from 'express';
import { Strategy } from 'passport-strategy';
import { Refusal, textOf, withQuery } from '../../basics';
import type { EntSession } from '../../sessions';
import type { CasVersion, PropertyMap } from '../origins/origin-settings';
import { EntClient } from '../protocol/ent-client';
import { profileOf } from '../protocol/profile';
import type { Authentication, Protocol, Return, RoundTrip, Verify } from '../protocol/protocol';
import { SSO_REFUSALS } from '../refusals';
import { valuesOf } from './cas-attributes';
import { readCasReply, type CasSuccess } from './cas-reply';
import { readLogoutRequest } from './logout-request';

const VALIDATION_PATHS = { 1: 'validate', 2: 'serviceValidate', 3: 'p3/serviceValidate' };

export interface CasStrategyOptions {
  casURL: string;
  propertyMap: PropertyMap;
  version?: CasVersion;
  loginURL?: string;
  validateURL?: string;
  ca?: string;
}

export function casEndpoints({ casURL, version = 2, loginURL, validateURL }: Omit<CasStrategyOptions, 'propertyMap'>) {
  const base = casURL.replace(/\/+$/, '');
  return { loginURL: loginURL ?? `${base}/login`, validateURL: validateURL ?? `${base}/${VALIDATION_PATHS[version]}` };
}

/** A Passport strategy for one CAS server. */
export class CasStrategy extends Strategy implements Protocol {
  readonly name = 'cas';
  readonly serverUrl: string;
  private readonly endpoints;
  private readonly client: EntClient;

  constructor(
    private readonly options: CasStrategyOptions,
    private readonly verify: Verify,
  ) {
    super();
    this.endpoints = casEndpoints(options);
    this.serverUrl = this.endpoints.validateURL;
    this.client = new EntClient(this.serverUrl, options.ca, SSO_REFUSALS.ENT_NOT_CAS);
  }

  loginUrl({ returnUrl, renew }: RoundTrip): Promise<string> {
    return Promise.resolve(withQuery(this.endpoints.loginURL, { service: returnUrl, ...(renew && { renew: 'true' }) }));
  }

  proofIn(query: Return['query']): string {
    return textOf(query.ticket);
  }

  override authenticate(_request: Request, { trip: { returnUrl, renew }, query }: Return): void {
    const ticket = this.proofIn(query);
    this.validate(returnUrl, ticket, renew)
      .then(({ login, attributes }) => {
        // Unless told to renew, an ENT answers from its own session. One that ignores the request may still say so.
        const renewed = !!renew && !valuesOf(attributes, ['isFromNewLogin']).includes('false');
        const authentication: Authentication = { entSession: { ticket }, renewed };
        this.verify(login, profileOf(attributes, this.options.propertyMap), (error, user) =>
          error ? this.error(error) : this.success(user, authentication),
        );
      })
      .catch((error: unknown) => this.error(error as Error));
  }

  async validate(service: string, ticket: string, renew?: boolean): Promise<CasSuccess> {
    const query = { service, ticket, ...(renew && { renew: 'true' }) };
    const reply = await this.client.send(withQuery(this.endpoints.validateURL, query));
    try {
      return readCasReply(reply, this.options.version ?? 2);
    } catch (error) {
      // The request that was cut off may have spent the ticket: the fault is then the connection's.
      const isRefused = error instanceof Refusal && error.kind === SSO_REFUSALS.TICKET_REFUSED;
      throw isRefused && reply.resentAfter ? reply.resentAfter : error;
    }
  }

  /** Knowing the ticket is the sender's only credential. */
  readLogout(body: Buffer): Promise<EntSession> {
    const ticket = readLogoutRequest(body);
    return ticket ? Promise.resolve({ ticket }) : Promise.reject(new Refusal(SSO_REFUSALS.BAD_LOGOUT_REQUEST));
  }

  close(): Promise<void> {
    return this.client.close();
  }
}
