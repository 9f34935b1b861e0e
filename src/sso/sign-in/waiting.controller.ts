import { Controller, Get, Res } from '@nestjs/common';
import type { Response } from 'express';
import { PupilArrivalsService } from '../../accounts';
import { fullName, Refusal } from '../../basics';
import { pagesIn } from '../../platform';
import { FromBrowser, SESSION_REFUSALS, SessionsService, type Browser } from '../../sessions';
import { ApplicationsService } from '../handoff/applications.service';
import { signInLinkPath } from '../origins/sign-in-link';

const sendPage = pagesIn(__dirname);

/** The page has an address of its own, so that reloading it does not replay a spent ticket. */
@Controller('sso/waiting')
export class WaitingController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly pupils: PupilArrivalsService,
    private readonly applications: ApplicationsService,
  ) {}

  @Get()
  async page(@FromBrowser() browser: Browser, @Res() response: Response): Promise<void> {
    const { ent, destination } = (await this.sessions.current(browser))?.content ?? {};
    if (!ent || !destination) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    const retryPath = signInLinkPath({ origin: ent.origin, ...(await this.applications.linkTo(destination)) });
    const label = !ent.lastName && !ent.firstName && fullName({ lastName: '', firstName: '', login: ent.login });
    sendPage(response, 'waiting', { login: ent.login, label, mayBeTeacher: ent.role === null, retryPath });
  }

  @Get('status')
  async status(@FromBrowser() browser: Browser): Promise<{ ready: boolean }> {
    const ent = (await this.sessions.peek(browser))?.content.ent;
    if (!ent) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    return { ready: ent.role !== 'teacher' && (await this.pupils.isExpected(ent)) };
  }
}
