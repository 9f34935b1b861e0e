import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { PupilLookupService } from '../../accounts/pupils/pupil-lookup.service';
import { Refusal } from '../../platform/errors';
import { pagesIn } from '../../platform/web/pages';
import { SESSION_REFUSALS } from '../../sessions/refusals';
import { SessionsService } from '../../sessions/sessions.service';
import { entLinkPath } from './ent-link';

const sendPage = pagesIn(__dirname);

/** The page has an address of its own, so that reloading it does not replay a spent ticket. */
@Controller('sso/waiting')
export class WaitingController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly pupils: PupilLookupService,
  ) {}

  @Get()
  async page(@Req() request: Request, @Res() response: Response): Promise<void> {
    const { ent, destination } = (await this.sessions.current(request))?.content ?? {};
    if (!ent || !destination) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    const retryPath = entLinkPath({ origin: ent.origin, application: destination.application });
    sendPage(response, 'waiting', { login: ent.login, mayBeTeacher: ent.role === null, retryPath });
  }

  @Get('status')
  async status(@Req() request: Request): Promise<{ ready: boolean }> {
    const ent = (await this.sessions.peek(request))?.content.ent;
    if (!ent) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    return { ready: ent.role !== 'teacher' && (await this.pupils.idOf(ent.key)) !== null };
  }
}
