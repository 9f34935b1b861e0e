import { Passport } from 'passport';
import { CasStrategy } from '../cas-client/cas-strategy';
import type { ConfiguredOrigin } from './origin-connection.entity';
import { propertyMapOf } from './origin-settings';
import { readProfile, type PersonWithProfile } from './person';

type Middleware = (request: object, response: object, next: (error: Error) => void) => void;

/** An origin with its own Passport strategy, ready to be asked who someone is. */
export class ConnectedOrigin {
  readonly strategy: CasStrategy;
  private readonly passport = new Passport();

  constructor(readonly origin: ConfiguredOrigin) {
    const { casUrl, protocol, loginUrl, validateUrl, ca } = origin.settings;
    this.strategy = new CasStrategy(
      {
        casURL: casUrl,
        version: protocol,
        loginURL: loginUrl,
        validateURL: validateUrl,
        ca,
        propertyMap: propertyMapOf(origin.settings),
      },
      (username, profile, done) => done(null, readProfile(origin, username, profile)),
    );
    this.passport.use(this.strategy);
  }

  identify(service: string, ticket: string, renew?: boolean): Promise<PersonWithProfile> {
    return new Promise((resolve, reject) => {
      const options = { session: false, service, ticket, renew };
      const done = (error: Error, answer?: PersonWithProfile) => (answer ? resolve(answer) : reject(error));
      // By name: given the strategy itself, Passport would answer every request under way to the latest one.
      const middleware = this.passport.authenticate(this.strategy.name, options, done) as Middleware;
      // The strategy reads its options alone, and answers through the callback.
      middleware({}, {}, reject);
    });
  }
}
