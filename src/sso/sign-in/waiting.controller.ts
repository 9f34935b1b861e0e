import { Controller, Get, Query, Res } from '@nestjs/common';
import type { Response } from 'express';
import { fullName, Refusal } from '../../basics';
import { pagesIn, redirect } from '../../platform';
import { PupilSignInService } from '../../pupils';
import { FromBrowser, SESSION_REFUSALS, SessionsService, type Browser, type Person } from '../../sessions';
import { ApplicationsService } from '../handoff/applications.service';
import { signInLinkPath } from '../origins/sign-in-link';

const sendPage = pagesIn(__dirname);

/** The page has an address of its own, so that reloading it does not replay a spent ticket. */
@Controller('sso/waiting')
export class WaitingController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly pupils: PupilSignInService,
    private readonly applications: ApplicationsService,
  ) {}

  /** Without JavaScript, the page asks for itself again with `auto`, which proves nobody is still there. */
  @Get()
  async page(@FromBrowser() browser: Browser, @Query('auto') auto: unknown, @Res() response: Response): Promise<void> {
    const { ent, destination } =
      (await (auto ? this.sessions.peek(browser) : this.sessions.current(browser)))?.content ?? {};
    if (!ent || !destination) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    const retryPath = signInLinkPath({ origin: ent.origin, ...(await this.applications.linkTo(destination)) });
    if (auto && (await this.isReady(ent))) return redirect(response, retryPath);
    const { login, lastName, firstName, role } = ent;
    const wasRemoved = await this.pupils.wasRemoved(ent);
    sendPage(response, 'waiting', {
      title: wasRemoved ? 'Tu n’es plus dans la liste des élèves' : 'Tu n’es pas encore dans la liste des élèves',
      label: !lastName && !firstName && fullName({ lastName: '', firstName: '', login }),
      mayBeTeacher: role === null,
      refreshPath: '/sso/waiting?auto=1',
      ...{ login, wasRemoved, retryPath },
    });
  }

  @Get('status')
  async status(@FromBrowser() browser: Browser): Promise<{ ready: boolean }> {
    const ent = (await this.sessions.peek(browser))?.content.ent;
    if (!ent) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    return { ready: await this.isReady(ent) };
  }

  private async isReady(person: Person): Promise<boolean> {
    return person.role !== 'teacher' && this.pupils.isExpected(person);
  }
}
