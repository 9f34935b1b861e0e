import { Controller, Get, Query } from '@nestjs/common';
import { FlagField, ForAnyone, pagesIn, redirect, TextField, type Page, type Reply } from '../../platform';
import { CurrentBrowser, SessionsService, type Browser, type Person } from '../../sessions';
import { OriginConnectionsService } from '../origins/origin-connections.service';
import { settingOf } from '../origins/origin-settings';
import { ApplicationsService } from './applications.service';
import { LogoutNotices } from './logout-notices';

const page = pagesIn(__dirname);

class LogoutDto {
  @TextField() service!: string;
  /** A teacher comes here after deleting their account. */
  @FlagField() deleted!: boolean;
}

@Controller('cas')
export class LogoutController {
  constructor(
    private readonly sessions: SessionsService,
    private readonly applications: ApplicationsService,
    private readonly connections: OriginConnectionsService,
    private readonly notices: LogoutNotices,
  ) {}

  @Get('logout')
  @ForAnyone()
  async logout(@CurrentBrowser() browser: Browser, @Query() { service, deleted }: LogoutDto): Promise<Reply> {
    const ended = await this.sessions.end(browser);
    this.notices.sendSoon();
    const destination = await this.applications.destinationOf(service);
    const reply = destination ? redirect(destination.service) : await this.signedOutPage(ended?.content.ent, deleted);
    return { ...reply, cookies: { session: '' } };
  }

  private async signedOutPage(person: Person | undefined, isDeleted: boolean): Promise<Page> {
    const connected = person && (await this.connections.live()).get(person.origin);
    return page('signed-out', {
      cameFromEnt: Boolean(person),
      notice: isDeleted && 'Votre compte est supprimé.',
      entLogoutUrl: connected && settingOf(connected.origin.settings, 'logoutUrl'),
    });
  }
}
