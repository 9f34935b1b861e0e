import { Module, RequestMethod, type MiddlewareConsumer, type NestModule } from '@nestjs/common';
import { raw } from 'express';
import { AccountsModule } from '../accounts/accounts.module';
import { SessionsModule } from '../sessions/sessions.module';
import { ENT_LINK_PATH } from './ent/ent-link';
import { EntSignInService } from './ent/ent-sign-in.service';
import { EntController } from './ent/ent.controller';
import { MAX_LOGOUT_BYTES } from './ent/logout-request';
import { OriginsService } from './ent/origins.service';
import { PendingSignIns } from './ent/pending-sign-ins';
import { WaitingController } from './ent/waiting.controller';
import { ApplicationsService } from './handoff/applications.service';
import { ContinueController } from './handoff/continue.controller';
import { LoginController } from './handoff/login.controller';
import { LogoutNotices } from './handoff/logout-notices';
import { LogoutController } from './handoff/logout.controller';
import { TicketsService } from './handoff/tickets.service';
import { ValidationController } from './handoff/validation.controller';

@Module({
  imports: [AccountsModule, SessionsModule],
  controllers: [
    EntController,
    ValidationController,
    LoginController,
    ContinueController,
    LogoutController,
    WaitingController,
  ],
  providers: [OriginsService, PendingSignIns, EntSignInService, ApplicationsService, TicketsService, LogoutNotices],
})
export class SsoModule implements NestModule {
  configure(consumer: MiddlewareConsumer): void {
    // Some ENTs send their single logout with no content type, or with a wrong one.
    consumer
      .apply(raw({ type: () => true, limit: MAX_LOGOUT_BYTES }))
      .forRoutes({ path: ENT_LINK_PATH, method: RequestMethod.POST });
  }
}
