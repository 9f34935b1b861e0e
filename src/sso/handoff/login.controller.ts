import { Controller, Get, Post, Req, Res, UseGuards } from '@nestjs/common';
import type { Request, Response } from 'express';
import { PASSWORD_FAILURES, type PasswordCheck } from '../../accounts/passwords/password-check.service';
import { Checked, PasswordGuard } from '../../accounts/passwords/password.guard';
import { Refusal } from '../../platform/errors';
import { textOf } from '../../platform/text';
import type { FormBody } from '../../platform/web/forms';
import { pagesIn, redirect } from '../../platform/web/pages';
import type { Account, Destination, Session } from '../../sessions/session.entity';
import { SessionsService } from '../../sessions/sessions.service';
import { entLinkPath } from '../ent/ent-link';
import { OriginsService } from '../ent/origins.service';
import { SSO_REFUSALS } from '../refusals';
import { SignInMetrics } from '../sign-in-metrics';
import { ApplicationsService } from './applications.service';
import { isSet } from './cas-flag';
import { TicketsService } from './tickets.service';

const sendPage = pagesIn(__dirname);

function accountOf({ teacher, pupilId }: PasswordCheck): Account | undefined {
  if (teacher) return { id: teacher.id, role: 'teacher' };
  return pupilId ? { id: pupilId, role: 'pupil' } : undefined;
}

/** A sign-in that an application starts: from the browser's session if it has one, else by password. */
@Controller()
export class LoginController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly applications: ApplicationsService,
    private readonly origins: OriginsService,
    private readonly tickets: TicketsService,
    private readonly metrics: SignInMetrics,
  ) {}

  @Get()
  home(@Res() response: Response): void {
    redirect(response, '/cas/login');
  }

  @Get('cas/login')
  async login(@Req() { query }: Request, @Res() response: Response): Promise<void> {
    const destination = await this.destinationOf(query.service);
    // With no service, this is the address on pupils' slips, typed by whoever is next at the computer.
    const session = destination && !isSet(query.renew) ? await this.sessions.current(response.req) : null;
    if (session?.content.account) return this.leave(response, session, destination, { primary: false });
    if (destination && isSet(query.gateway) && !isSet(query.renew)) return redirect(response, destination.service);
    await this.showForm(response, destination);
  }

  @Post('cas/login')
  @UseGuards(PasswordGuard)
  async signIn(@Checked() check: PasswordCheck, @Res() response: Response): Promise<void> {
    const body = response.req.body as FormBody;
    const destination = await this.destinationOf(body?.service);
    const account = accountOf(check);
    this.metrics.ended(response, '', account?.role ?? check.failure ?? 'pending');
    if (check.failure) {
      const { status, message } = PASSWORD_FAILURES[check.failure];
      return this.showForm(response, destination, { login: textOf(body?.login), failure: message }, status);
    }
    const session = await this.sessions.open(response, { account, signUpKey: check.signUpKey, destination });
    if (account) await this.leave(response, session, destination, { primary: true });
    else redirect(response, '/teacher/pending');
  }

  private async destinationOf(service: unknown): Promise<Destination | undefined> {
    if (service === undefined || service === '') return undefined;
    const destination = await this.applications.destinationOf(textOf(service));
    if (!destination) throw new Refusal(SSO_REFUSALS.UNKNOWN_SERVICE);
    return destination;
  }

  private async leave(
    response: Response,
    session: Session,
    destination: Destination | undefined,
    options: { primary: boolean },
  ): Promise<void> {
    if (destination) redirect(response, await this.tickets.issue(session, destination, options));
    else redirect(response, session.content.account?.role === 'teacher' ? '/teacher' : '/sso/continue');
  }

  private async showForm(response: Response, destination?: Destination, data = {}, status?: number): Promise<void> {
    const { application, service } = destination ?? (await this.applications.mainHome()) ?? {};
    const enabled = [...(await this.origins.live()).values()].filter(({ origin }) => origin.enabled);
    const ents = enabled
      .map(({ origin: { id, name } }) => ({ name, link: entLinkPath({ origin: id, application: application ?? '' }) }))
      .sort((left, right) => left.name.localeCompare(right.name, 'fr'));
    response.locals.formLeadsTo = service;
    sendPage(response, 'login', { ...data, ents, service: destination?.service }, { status });
  }
}
