import { Passport } from 'passport';
import type { Keyring } from '../../platform';
import { CasStrategy } from '../cas-client/cas-strategy';
import { OidcStrategy } from '../oidc-client/oidc-strategy';
import type { Authentication, Protocol, Return, Verify } from '../protocol/protocol';
import type { ConfiguredOrigin } from './origin-connection.entity';
import { propertyMapOf, speaksOidc, type CasOriginSettings, type OidcOriginSettings } from './origin-settings';
import { readProfile, type PersonWithProfile } from './person';

type Middleware = (request: object, response: object, next: (error: Error) => void) => void;

/** Whom an ENT has vouched for, and how. */
export type Vouched = PersonWithProfile & Authentication;

const readerOf =
  (origin: ConfiguredOrigin): Verify =>
  (username, profile, done) =>
    done(null, readProfile(origin, username, profile));

export function casStrategyOf(origin: ConfiguredOrigin, settings: CasOriginSettings): CasStrategy {
  const { casUrl: casURL, protocol: version, loginUrl: loginURL, validateUrl: validateURL, ca } = settings;
  const propertyMap = propertyMapOf(settings);
  return new CasStrategy({ casURL, version, loginURL, validateURL, ca, propertyMap }, readerOf(origin));
}

export function oidcStrategyOf(origin: ConfiguredOrigin, settings: OidcOriginSettings, keyring: Keyring): OidcStrategy {
  return new OidcStrategy({ ...settings, propertyMap: propertyMapOf(settings) }, keyring, readerOf(origin));
}

/** An origin with its own Passport strategy, ready to be asked who someone is. */
export class ConnectedOrigin {
  readonly protocol: Protocol;
  private readonly passport = new Passport();

  constructor(
    readonly origin: ConfiguredOrigin,
    keyring: Keyring,
  ) {
    const { settings } = origin;
    this.protocol = speaksOidc(settings) ? oidcStrategyOf(origin, settings, keyring) : casStrategyOf(origin, settings);
    this.passport.use(this.protocol);
  }

  identify(back: Return): Promise<Vouched> {
    return new Promise((resolve, reject) => {
      const done = (error: Error, answer: PersonWithProfile | undefined, authentication: Authentication) =>
        answer ? resolve({ ...answer, ...authentication }) : reject(error);
      // By name: given the strategy itself, Passport would answer every request under way to the latest one.
      const middleware = this.passport.authenticate(
        this.protocol.name,
        { session: false, ...back },
        done,
      ) as Middleware;
      // The strategy reads its options alone, and answers through the callback.
      middleware({}, {}, reject);
    });
  }
}
