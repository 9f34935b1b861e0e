import { Controller, Get, Req, Res } from '@nestjs/common';
import type { Request, Response } from 'express';
import { textOf } from '../../basics';
import { Cookies, pagesIn, redirect } from '../../platform';
import { browserOf, SessionsService } from '../../sessions';
import { OriginConnectionsService } from '../origins/origin-connections.service';
import { ApplicationsService } from './applications.service';
import { LogoutNotices } from './logout-notices';

const sendPage = pagesIn(__dirname);

@Controller('cas')
export class LogoutController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly applications: ApplicationsService,
    private readonly connections: OriginConnectionsService,
    private readonly notices: LogoutNotices,
    private readonly cookies: Cookies,
  ) {}

  @Get('logout')
  async logout(@Req() request: Request, @Res() response: Response): Promise<void> {
    const ent = (await this.sessions.end(browserOf(response)))?.content.ent;
    this.cookies.write(response, { session: '' });

    this.notices.sendSoon();
    const destination = await this.applications.destinationOf(textOf(request.query.service));
    if (destination) return redirect(response, destination.service);
    const entLogoutUrl = ent && (await this.connections.live()).get(ent.origin)?.origin.settings.logoutUrl;
    sendPage(response, 'signed-out', {
      cameFromEnt: !!ent,
      notice: request.query.deleted && 'Votre compte est supprimé.',
      entLogoutUrl,
    });
  }
}
