import type { NextFunction, Response } from 'express';
import { Passport } from 'passport';
import type { Origin } from './cas-server.entity';
import { CasStrategy, type CasExchange } from './cas-strategy';
import { readProfile, type EntReading } from './ent-reading';
import { propertyMapOf } from './origin-settings';

type Middleware = (request: unknown, response: Response, next: NextFunction) => void;

/** An origin with its own Passport strategy, ready to be asked who someone is. */
export class ConnectedOrigin {
  readonly strategy: CasStrategy;
  private readonly passport = new Passport();

  constructor(readonly origin: Origin) {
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

  sendToLogin(response: Response, service: string): void {
    this.authenticate(response, { service }, (error) => {
      throw error;
    });
  }

  identify(response: Response, service: string, ticket: string): Promise<EntReading> {
    return new Promise((resolve, reject) => {
      this.authenticate(response, { service, ticket }, (error, reading) =>
        reading ? resolve(reading) : reject(error),
      );
    });
  }

  private authenticate(
    response: Response,
    exchange: CasExchange,
    done: (error: Error, reading?: EntReading) => void,
  ): void {
    const options = { session: false, ...exchange };
    // By name: given the strategy itself, Passport would answer every request under way to the latest one.
    const middleware = this.passport.authenticate(this.strategy.name, options, done) as Middleware;
    middleware(response.req, response, done as NextFunction);
  }
}
