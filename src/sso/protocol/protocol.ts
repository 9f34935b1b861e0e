import type { Strategy } from 'passport-strategy';
import type { EntSession } from '../../sessions';
import type { EntProfile } from './profile';

/** One journey of a browser to an ENT and back. */
export interface RoundTrip {
  /** The signed note of the pending sign-in. */
  state: string;
  /** Where the ENT sends the browser back. It never comes from request headers. */
  returnUrl: string;
  leftAt: number;
  /** The ENT must ask for credentials, even if it has a session. */
  renew?: boolean;
}

/** Options of one `passport.authenticate` call: a round trip, and the query that the browser came back with. */
export interface Return {
  trip: RoundTrip;
  query: Record<string, unknown>;
}

/** What an ENT says of the sign-in itself. */
export interface Authentication {
  entSession: EntSession;
  /** Whether credentials were typed for this round trip, as `renew` asked. */
  renewed: boolean;
}

export type Verify = (username: string, profile: EntProfile, done: (error: Error | null, user: object) => void) => void;

/** How an origin is spoken to: a Passport strategy that turns a `Return` into a profile and an `Authentication`. */
export interface Protocol extends Strategy {
  readonly name: string;
  /** The address that the log and `origin test` name when a return fails. */
  readonly serverUrl: string;
  /** Where a round trip starts. */
  loginUrl(trip: RoundTrip): Promise<string>;
  /** What a return brings for the ENT's server to answer for. Empty if nothing. */
  proofIn(query: Return['query']): string;
  /** The sessions that the body of a single logout names. Refuses with BAD_LOGOUT_REQUEST. */
  readLogout(body: Buffer): Promise<EntSession>;
  /** Lets the requests under way finish. */
  close(): Promise<void>;
}
