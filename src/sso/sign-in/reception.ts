import { Injectable } from '@nestjs/common';
import { ACCOUNT_REFUSALS, ArrivalsService } from '../../accounts';
import { Refusal } from '../../basics';
import { entTicketDigest, SESSION_REFUSALS, SessionsService, type Browser, type Session } from '../../sessions';
import { ApplicationsService } from '../handoff/applications.service';
import { TicketsService } from '../handoff/tickets.service';
import type { PersonWithProfile } from '../origins/person';
import { SCHOOL_PAGE, type SignInLink } from '../origins/sign-in-link';
import { SSO_REFUSALS } from '../refusals';
import { refused, type SignInOutcome } from './outcome';

const WITHOUT_ACCOUNT = { waiting: '/sso/waiting', onboarding: '/teacher/onboarding', pending: '/teacher/pending' };

/** Gives someone whom the ENT has vouched for a session, and sends them on. */
@Injectable()
export class Reception {
  constructor(
    private readonly arrivals: ArrivalsService,
    private readonly sessions: SessionsService,
    private readonly applications: ApplicationsService,
    private readonly tickets: TicketsService,
  ) {}

  async receive(
    browser: Browser,
    { origin, application, page }: SignInLink,
    { role, profile, person }: PersonWithProfile,
    entTicket: string,
  ): Promise<SignInOutcome> {
    if (role === 'other') {
      const detail = profile.role.length
        ? `role ${profile.role.join(' ').slice(0, 100)}`
        : 'the login matches neither pattern';
      return this.turnAway(browser, new Refusal(SSO_REFUSALS.ROLE_NOT_ALLOWED, { detail }));
    }
    const arrival = await this.arrivals.receive(person);
    if (arrival.outcome === 'disabled') return this.turnAway(browser, new Refusal(ACCOUNT_REFUSALS.ACCOUNT_DISABLED));

    const { outcome: ended } = arrival;
    const destination = await this.applications.homeOf(application);
    const { session, cookies } = await this.sessions.open(
      browser,
      { ...arrival.session, destination },
      entTicketDigest(origin, entTicket),
    );
    if (ended !== 'pupil' && ended !== 'teacher') return { redirect: WITHOUT_ACCOUNT[ended], cookies, ended };
    if (ended === 'teacher' && page === SCHOOL_PAGE) return { redirect: '/schools', cookies, ended };
    return { redirect: await this.tickets.issue(session, destination, { primary: true }), cookies, ended };
  }

  /** From the connector's own pages, on to the application. A teacher may have got an account since they arrived. */
  async carryOn(browser: Browser): Promise<SignInOutcome> {
    const current = await this.sessions.current(browser);
    const opened =
      current?.content.stage === 'signed-in' ? { session: current, cookies: {} } : await this.upgrade(browser, current);
    if (!opened) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    const { session, cookies } = opened;
    // The application's address may have changed since the session was opened.
    const destination =
      (await this.applications.destinationOf(session.content.destination?.service ?? '')) ??
      (await this.applications.mainHome());
    if (!destination) return { refusal: new Refusal(SSO_REFUSALS.UNKNOWN_APPLICATION), cookies };
    return { redirect: await this.tickets.issue(session, destination, { primary: session !== current }), cookies };
  }

  private async upgrade(browser: Browser, session: Session | null) {
    if (session?.content.stage !== 'vouched' || session.content.ent.role === 'pupil') return null;
    const { ent, destination } = session.content;
    const arrival = await this.arrivals.receive(ent);
    if (arrival.outcome !== 'teacher') return null;
    return this.sessions.open(browser, { ...arrival.session, destination }, session.entTicketDigest);
  }

  /** The last person's session ends all the same. */
  private async turnAway(browser: Browser, refusal: Refusal): Promise<SignInOutcome> {
    await this.sessions.end(browser);
    return { ...refused(refusal), cookies: { session: '' } };
  }
}
