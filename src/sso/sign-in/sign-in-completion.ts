import { Injectable } from '@nestjs/common';
import { SignInDecisionsService, type SignInDecision } from '../../accounts';
import { Refusal } from '../../basics';
import { redirect } from '../../platform';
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
  type Session,
  type SessionContent,
} from '../../sessions';
import { SchoolChangesService, TEACHER_REFUSALS, TeacherLinksService } from '../../teachers';
import { ApplicationsService } from '../handoff/applications.service';
import { TicketsService } from '../handoff/tickets.service';
import type { EntAnswer } from '../origins/connected-origin';
import { SCHOOL_PAGE, type SignInLink } from '../origins/sign-in-link';
import { SSO_REFUSALS } from '../refusals';
import { refused, type SignInOutcome } from './outcome';

const PATH_WITHOUT_ACCOUNT = {
  'which-school': '/sso/which-school',
  waiting: '/sso/waiting',
  onboarding: '/teacher/onboarding',
  pending: '/teacher/pending',
};

const MAX_ROLE_LOGGED = 100;

/** Where the person was going, and how they got here. */
interface Route {
  destination: Destination;
  /** They clicked the teachers' link, which leads to their school's page. */
  toSchoolPage?: boolean;
  /** They have just typed their password at the ENT, which the application may require. */
  primary?: boolean;
  entDigests: EntDigests;
}

function visitOf(person: Person, outcome: string): NewVisit {
  const { origin, login, lastName = '', firstName = '', className = '', uais } = person;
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

  async complete(browser: Browser, link: SignInLink, answer: EntAnswer): Promise<SignInOutcome> {
    const { person } = answer;
    if (!person.login) return this.turnAway(browser, new Refusal(SSO_REFUSALS.ENT_NO_LOGIN));
    if (answer.role === 'other') return this.turnAwayForRole(browser, answer);

    const route = {
      destination: await this.applications.pageOf(link.application, link.service),
      toSchoolPage: link.page === SCHOOL_PAGE,
      primary: answer.renewed,
      entDigests: entDigests(link.origin, answer.entSession),
    };
    const decision = await this.decisions.decide(person);
    return this.letIn(browser, person, decision, route);
  }

  /** Goes on to the application from one of the connector's pages, where a question was answered or an account linked. */
  async resume(browser: Browser, session: Session): Promise<SignInOutcome> {
    const { content } = session;
    if (content.stage === 'signing-up') throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    const destination = await this.destinationNow(content.destination);
    if (content.stage === 'signed-in' && !(await this.hasBecomeTeacher(content.account, content.ent)))
      return redirect(await this.tickets.issue(session, destination, { primary: false }));

    // Only a pupil who has just answered a question, or a teacher, may go on. A pupil who has waited goes by the ENT
    // again, since someone else may have sat down at the computer.
    const wasAsked = content.stage === 'asked';
    const person = content.ent;
    if (!person || (!wasAsked && person.role === 'pupil')) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    const decision = await this.decisions.decide(person);
    if (!wasAsked && decision.outcome !== 'teacher') throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);

    const outcome = await this.letIn(browser, person, decision, { destination, entDigests: session });
    // This sign-in was counted when the ENT answered.
    return { ...outcome, ended: undefined };
  }

  /** The application's address may have changed since the session was opened. */
  private async destinationNow(stored?: Destination): Promise<Destination> {
    const same = await this.applications.destinationOf(stored?.service ?? '');
    const destination = same ?? (await this.applications.mainHome());
    if (!destination) throw new Refusal(SSO_REFUSALS.UNKNOWN_APPLICATION);
    return destination;
  }

  private async letIn(
    browser: Browser,
    person: Person,
    decision: SignInDecision,
    route: Route,
  ): Promise<SignInOutcome> {
    const ended = decision.outcome;
    if (decision.outcome === 'disabled') return this.turnAway(browser, new Refusal(TEACHER_REFUSALS.ACCOUNT_DISABLED));
    const { destination, primary = false } = route;
    const content = { ...decision.session, destination };
    const { session, cookies } = await this.sessions.open(browser, content, visitOf(person, ended), route.entDigests);
    if (decision.outcome !== 'pupil' && decision.outcome !== 'teacher')
      return { ...redirect(PATH_WITHOUT_ACCOUNT[decision.outcome]), cookies, ended };

    const ownPage = await this.ownPageFor(session.content, route.toSchoolPage);
    const target = ownPage ?? (await this.tickets.issue(session, destination, { primary }));
    return { ...redirect(target), cookies, ended };
  }

  /** The connector's own page where someone with an account goes instead of the application, if any. */
  private async ownPageFor(content: SessionContent, toSchoolPage = false): Promise<string | null> {
    if (content.stage !== 'signed-in' || !content.ent) return null;
    const { account, ent: person } = content;
    // A teacher whose login was imported as a pupil's can still sign up, by the teachers' link.
    if (account.role === 'pupil') return toSchoolPage && !person.role ? '/teacher/onboarding' : null;
    if (await this.schoolChanges.isDue(account.id, person))
      return toSchoolPage ? `/teacher/school-change?page=${SCHOOL_PAGE}` : '/teacher/school-change';
    return toSchoolPage ? '/schools' : null;
  }

  private async hasBecomeTeacher({ role }: Account, person?: Person): Promise<boolean> {
    if (role !== 'pupil' || person?.role !== null) return false;
    return Boolean(await this.teacherLinks.ownerOf(person.key));
  }

  private async turnAwayForRole(browser: Browser, { person, profile }: EntAnswer): Promise<SignInOutcome> {
    const role = profile.role.join(' ');
    const detail = profile.role.length ? `role ${role.slice(0, MAX_ROLE_LOGGED)}` : 'the login matches neither pattern';
    await this.pupils.noteRefusal(person, role);
    return this.turnAway(browser, new Refusal(SSO_REFUSALS.ROLE_NOT_ALLOWED, { detail }));
  }

  /** The session of the last person at this computer ends, although nobody takes their place. */
  private async turnAway(browser: Browser, refusal: Refusal): Promise<SignInOutcome> {
    await this.sessions.end(browser);
    return { ...refused(refusal), cookies: { session: '' } };
  }
}
