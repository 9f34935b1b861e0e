import { Injectable } from '@nestjs/common';
import { SignInDecisionsService, type SignInDecision } from '../../accounts';
import { Refusal } from '../../basics';
import { PupilSignInService } from '../../pupils';
import {
  entDigests,
  SESSION_REFUSALS,
  SessionsService,
  type Account,
  type Browser,
  type Destination,
  type EntDigests,
  type NewVisit,
  type Person,
  type SessionContent,
} from '../../sessions';
import { SchoolChangesService, TEACHER_REFUSALS, TeacherLinksService } from '../../teachers';
import { ApplicationsService } from '../handoff/applications.service';
import { TicketsService } from '../handoff/tickets.service';
import type { Vouched } from '../origins/connected-origin';
import { SCHOOL_PAGE, type SignInLink } from '../origins/sign-in-link';
import { SSO_REFUSALS } from '../refusals';
import { refused, type SignInOutcome } from './outcome';

const WITHOUT_ACCOUNT = {
  'which-school': '/sso/which-school',
  waiting: '/sso/waiting',
  onboarding: '/teacher/onboarding',
  pending: '/teacher/pending',
};

function visitOf(
  { origin, login, lastName = '', firstName = '', className = '', uais }: Person,
  outcome: string,
): NewVisit {
  return { origin, login, lastName, firstName, className, uai: uais[0] ?? null, outcome };
}

/** Gives someone whom the ENT has vouched for a session, and sends them on. */
@Injectable()
export class SignInCompletion {
  constructor(
    private readonly decisions: SignInDecisionsService,
    private readonly pupils: PupilSignInService,
    private readonly sessions: SessionsService,
    private readonly applications: ApplicationsService,
    private readonly schoolChanges: SchoolChangesService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly tickets: TicketsService,
  ) {}

  async complete(
    browser: Browser,
    { origin, application, page, service }: SignInLink,
    { role, profile, person, entSession, renewed }: Vouched,
  ): Promise<SignInOutcome> {
    if (!person.login) return this.turnAway(browser, new Refusal(SSO_REFUSALS.ENT_NO_LOGIN));
    if (role === 'other') {
      const detail = profile.role.length
        ? `role ${profile.role.join(' ').slice(0, 100)}`
        : 'the login matches neither pattern';
      await this.pupils.noteRefusal(person, profile.role.join(' '));
      return this.turnAway(browser, new Refusal(SSO_REFUSALS.ROLE_NOT_ALLOWED, { detail }));
    }
    const entry = {
      destination: await this.applications.pageOf(application, service),
      toSchoolPage: page === SCHOOL_PAGE,
      primary: renewed,
    };
    return this.letIn(browser, person, await this.decisions.decide(person), entry, entDigests(origin, entSession));
  }

  /** From the connector's own pages, on to the application: a question may have been answered, or an account linked. */
  async resume(browser: Browser): Promise<SignInOutcome> {
    const session = await this.sessions.current(browser);
    if (!session || session.content.stage === 'signing-up') throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    const { content } = session;
    // The application's address may have changed since the session was opened.
    const destination =
      (await this.applications.destinationOf(content.destination?.service ?? '')) ??
      (await this.applications.mainHome());
    if (!destination) throw new Refusal(SSO_REFUSALS.UNKNOWN_APPLICATION);
    if (content.stage === 'signed-in' && !(await this.hasBecomeTeacher(content.account, content.ent)))
      return { redirect: await this.tickets.issue(session, destination, { primary: false }) };

    // A pupil who has waited goes by the ENT again, since someone else may have sat down.
    const wasAsked = content.stage === 'asked';
    const { ent: person } = content;
    const arrival = person && (wasAsked || person.role !== 'pupil') && (await this.decisions.decide(person));
    if (!arrival || (!wasAsked && arrival.outcome !== 'teacher')) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    // This sign-in was counted when the ENT answered.
    return { ...(await this.letIn(browser, person, arrival, { destination }, session)), ended: undefined };
  }

  private async letIn(
    browser: Browser,
    person: Person,
    arrival: SignInDecision,
    {
      destination,
      toSchoolPage,
      primary = false,
    }: { destination: Destination; toSchoolPage?: boolean; primary?: boolean },
    digests: EntDigests,
  ): Promise<SignInOutcome> {
    if (arrival.outcome === 'disabled') return this.turnAway(browser, new Refusal(TEACHER_REFUSALS.ACCOUNT_DISABLED));
    const { outcome: ended } = arrival;
    const { session, cookies } = await this.sessions.open(
      browser,
      { ...arrival.session, destination },
      visitOf(person, ended),
      digests,
    );
    if (ended !== 'pupil' && ended !== 'teacher') return { redirect: WITHOUT_ACCOUNT[ended], cookies, ended };
    const detour = await this.detour(session.content, toSchoolPage);
    return { redirect: detour ?? (await this.tickets.issue(session, destination, { primary })), cookies, ended };
  }

  /** The connector's own page where someone with an account goes instead of the application, if any. */
  private async detour(content: SessionContent, toSchoolPage = false): Promise<string | null> {
    if (content.stage !== 'signed-in' || !content.ent) return null;
    const { account, ent: person } = content;
    // The teachers' link is the way in for one whose login was imported as a pupil's.
    if (account.role === 'pupil') return toSchoolPage && !person.role ? '/teacher/onboarding' : null;
    if (await this.schoolChanges.isDue(account.id, person))
      return `/teacher/school-change${toSchoolPage ? `?page=${SCHOOL_PAGE}` : ''}`;
    return toSchoolPage ? '/schools' : null;
  }

  private async hasBecomeTeacher({ role }: Account, person?: Person): Promise<boolean> {
    return role === 'pupil' && person?.role === null && !!(await this.teacherLinks.ownerOf(person.key));
  }

  /** The last person's session ends all the same. */
  private async turnAway(browser: Browser, refusal: Refusal): Promise<SignInOutcome> {
    await this.sessions.end(browser);
    return { ...refused(refusal), cookies: { session: '' } };
  }
}
