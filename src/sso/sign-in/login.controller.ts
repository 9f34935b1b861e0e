import { Body, Controller, Get, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { Checked, PASSWORD_FAILURES, PasswordGuard, type PasswordCheck } from '../../accounts';
import { Refusal, textOf } from '../../basics';
import { redirect, type FormBody } from '../../platform';
import {
  FromBrowser,
  SessionsService,
  type Browser,
  type Destination,
  type NewVisit,
  type SessionContent,
} from '../../sessions';
import { ApplicationsService } from '../handoff/applications.service';
import { isSet } from '../handoff/cas-flag';
import { TicketsService } from '../handoff/tickets.service';
import { OriginConnectionsService } from '../origins/origin-connections.service';
import { signInLinkPath } from '../origins/sign-in-link';
import { SSO_REFUSALS } from '../refusals';
import { Outcomes, type SignInOutcome } from './outcome';
import { SignInCompletion } from './sign-in-completion';

function sessionFor(check: Exclude<PasswordCheck, { is: 'failure' }>): SessionContent {
  if (check.is === 'pending') return { stage: 'signing-up', signUpKey: check.signUpKey };
  return { stage: 'signed-in', account: { id: check.is === 'teacher' ? check.teacher.id : check.id, role: check.is } };
}

/** A password brings no name, and what a teacher types as a login may be an address, which they can change. */
function visitOf(check: Exclude<PasswordCheck, { is: 'failure' }>): NewVisit {
  const { login = '', uai = null } = check.is === 'pupil' ? check : {};
  return { origin: null, login, lastName: '', firstName: '', className: '', uai, outcome: check.is };
}

const AFTER_PASSWORD = { teacher: '/teacher', pupil: '/sso/continue', pending: '/teacher/pending' };

/** A sign-in that an application starts: from the browser's session if it has one, else by password. */
@Controller()
export class LoginController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly applications: ApplicationsService,
    private readonly connections: OriginConnectionsService,
    private readonly tickets: TicketsService,
    private readonly completion: SignInCompletion,
    private readonly outcomes: Outcomes,
  ) {}

  @Get()
  home(@Res() response: Response): void {
    redirect(response, '/cas/login');
  }

  /** An origin's link to the main application, for pages that know the origin alone. */
  @Get('sso/enter')
  async enter(@Query('origin') origin: unknown, @Res() response: Response): Promise<void> {
    redirect(response, signInLinkPath({ origin: textOf(origin), application: await this.applications.mainId() }));
  }

  @Get('sso/continue')
  async continue(@FromBrowser() browser: Browser, @Res() response: Response): Promise<void> {
    this.outcomes.send(response, await this.completion.resume(browser));
  }

  @Get('cas/login')
  async login(@Query() query: FormBody, @FromBrowser() browser: Browser, @Res() response: Response): Promise<void> {
    this.outcomes.send(response, await this.fromSession(browser, query ?? {}));
  }

  @Post('cas/login')
  @UseGuards(PasswordGuard)
  async signIn(
    @Checked() check: PasswordCheck,
    @Body() body: FormBody,
    @FromBrowser() browser: Browser,
    @Res() response: Response,
  ): Promise<void> {
    this.outcomes.send(response, await this.fromPassword(browser, check, body));
  }

  private async fromSession(
    browser: Browser,
    { service, renew, gateway }: Record<string, unknown>,
  ): Promise<SignInOutcome> {
    const destination = await this.destinationOf(service);
    // With no service, this is the address on pupils' slips, typed by whoever is next at the computer.
    if (!destination || isSet(renew)) return this.form(destination, { renew: isSet(renew) });
    const session = await this.sessions.current(browser);
    if (session?.content.stage === 'signed-in')
      return { redirect: await this.tickets.issue(session, destination, { primary: false }) };
    return isSet(gateway) ? { redirect: destination.service } : this.form(destination);
  }

  private async fromPassword(browser: Browser, check: PasswordCheck, body: FormBody): Promise<SignInOutcome> {
    const destination = await this.destinationOf(body?.service);
    if (check.is === 'failure') {
      const { status, message } = PASSWORD_FAILURES[check.failure];
      const data = { login: textOf(body?.login), failure: message, renew: isSet(body?.renew) };
      return { ...(await this.form(destination, data, status)), ended: check.failure };
    }
    const { session, cookies } = await this.sessions.open(
      browser,
      { ...sessionFor(check), destination },
      visitOf(check),
    );
    if (!destination || check.is === 'pending') return { redirect: AFTER_PASSWORD[check.is], cookies, ended: check.is };
    return { redirect: await this.tickets.issue(session, destination, { primary: true }), cookies, ended: check.is };
  }

  private async destinationOf(service: unknown): Promise<Destination | undefined> {
    if (service === undefined || service === '') return undefined;
    const destination = await this.applications.destinationOf(textOf(service));
    if (!destination) throw new Refusal(SSO_REFUSALS.UNKNOWN_SERVICE);
    return destination;
  }

  private async form(
    destination?: Destination,
    data: { renew?: boolean } = {},
    status?: number,
  ): Promise<SignInOutcome> {
    const target = destination ?? (await this.applications.mainHome());
    const asked = { ...(target ? await this.applications.linkTo(target) : { application: '' }), renew: data.renew };
    const enabled = [...(await this.connections.live()).values()].filter(({ origin }) => origin.enabled);
    const origins = enabled
      .map(({ origin: { id, name } }) => ({ name, link: signInLinkPath({ origin: id, ...asked }) }))
      .sort((left, right) => left.name.localeCompare(right.name, 'fr'));
    return {
      page: 'login',
      data: { ...data, origins, service: destination?.service },
      options: { status, formLeadsAway: true },
    };
  }
}
