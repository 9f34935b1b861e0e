import { digest } from '../basics';
import type { Session } from './session.entity';

/** The names by which an ENT's single logout may call a session. An empty one is unknown. */
export interface EntSession {
  /** CAS's ticket, or OpenID's `sid`. */
  ticket: string;
  /** OpenID's `sub`, which stands for all of a person's sessions. */
  subject?: string;
}

export type EntDigests = Pick<Session, 'entTicketDigest' | 'entSubjectDigest'>;

export function entDigests(origin: string, { ticket, subject }: EntSession): EntDigests {
  const digestOf = (name?: string) => (name ? digest(`${origin}\n${name}`) : null);
  return { entTicketDigest: digestOf(ticket), entSubjectDigest: digestOf(subject) };
}
