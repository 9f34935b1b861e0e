import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { textOf } from '../../platform/text';
import { pagesIn, redirect } from '../../platform/web/pages';
import { SessionsService } from '../../sessions/sessions.service';
import { OriginsService } from '../ent/origins.service';
import { ApplicationsService } from './applications.service';
import { LogoutNotices } from './logout-notices';

const sendPage = pagesIn(__dirname);

@Controller('cas')
export class LogoutController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly applications: ApplicationsService,
    private readonly origins: OriginsService,
    private readonly notices: LogoutNotices,
  ) {}

  @Get('logout')
  async logout(@Req() request: Request, @Res() response: Response): Promise<void> {
    const ent = (await this.sessions.end(response))?.content.ent;
    this.notices.sendSoon();
    const destination = await this.applications.destinationOf(textOf(request.query.service));
    if (destination) return redirect(response, destination.service);
    const entLogoutUrl = ent && (await this.origins.live()).get(ent.origin)?.origin.settings.logoutUrl;
    sendPage(response, 'signed-out', { cameFromEnt: !!ent, entLogoutUrl });
  }
}
