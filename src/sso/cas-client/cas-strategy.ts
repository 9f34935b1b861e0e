import type { Request } from 'express';
import { Strategy } from 'passport-strategy';
import { Refusal, withQuery } from '../../basics';
import { PROFILE_FIELDS, type CasVersion, type ProfileField, type PropertyMap } from '../origins/origin-settings';
import { SSO_REFUSALS } from '../refusals';
import { valuesOf, type CasAttributes } from './cas-attributes';
import { CasClient } from './cas-client';
import { readCasReply, type CasSuccess } from './cas-reply';
import { mendSlips } from './slips';

const VALIDATION_PATHS = { 1: 'validate', 2: 'serviceValidate', 3: 'p3/serviceValidate' };

export interface CasStrategyOptions {
  casURL: string;
  propertyMap: PropertyMap;
  version?: CasVersion;
  loginURL?: string;
  validateURL?: string;
  ca?: string;
}

/** Options of one `passport.authenticate` call. The caller gives the service URL: it never comes from request headers. */
export interface CasExchange {
  service: string;
  ticket?: string;
  renew?: boolean;
}

export type CasProfile = Record<ProfileField, string[]> & { attributes: CasAttributes };

type Verify = (username: string, profile: CasProfile, done: (error: Error | null, user: object) => void) => void;

export function casEndpoints({ casURL, version = 2, loginURL, validateURL }: Omit<CasStrategyOptions, 'propertyMap'>) {
  const base = casURL.replace(/\/+$/, '');
  return { loginURL: loginURL ?? `${base}/login`, validateURL: validateURL ?? `${base}/${VALIDATION_PATHS[version]}` };
}

/** A Passport strategy for one CAS server: without a ticket it redirects there, with one it validates it. */
export class CasStrategy extends Strategy {
  readonly name = 'cas';
  readonly endpoints;
  readonly client: CasClient;

  constructor(
    private readonly options: CasStrategyOptions,
    private readonly verify: Verify,
  ) {
    super();
    this.endpoints = casEndpoints(options);
    this.client = new CasClient(this.endpoints.validateURL, options.ca);
  }

  override authenticate(_request: Request, { service, ticket, renew }: CasExchange): void {
    if (!ticket) return this.redirect(this.loginUrl(service, renew));
    this.validate(service, ticket, renew)
      .then(({ login, attributes }) => {
        this.verify(login, this.profileOf(attributes), (error, user) =>
          error ? this.error(error) : this.success(user),
        );
      })
      .catch((error: unknown) => this.error(error as Error));
  }

  loginUrl(service: string, renew?: boolean): string {
    return withQuery(this.endpoints.loginURL, { service, ...(renew && { renew: 'true' }) });
  }

  async validate(service: string, ticket: string, renew?: boolean): Promise<CasSuccess> {
    const query = { service, ticket, ...(renew && { renew: 'true' }) };
    const reply = await this.client.get(withQuery(this.endpoints.validateURL, query));
    try {
      return readCasReply(reply, this.options.version ?? 2);
    } catch (error) {
      // The request that was cut off may have spent the ticket: the fault is then the connection's.
      const isRefused = error instanceof Refusal && error.kind === SSO_REFUSALS.TICKET_REFUSED;
      throw isRefused && reply.resentAfter ? reply.resentAfter : error;
    }
  }

  private profileOf(attributes: CasAttributes): CasProfile {
    const profile = { attributes } as CasProfile;
    for (const field of PROFILE_FIELDS)
      profile[field] = valuesOf(attributes, this.options.propertyMap[field]).map(mendSlips).filter(Boolean);
    return profile;
  }
}
