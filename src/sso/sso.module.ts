import { Module } from '@nestjs/common';
import { AccountsModule } from '../accounts/accounts.module';
import { SessionsModule } from '../sessions/sessions.module';
import { OriginTests } from './ent/diagnosis/origin-tests';
import { EntSignInService } from './ent/ent-sign-in.service';
import { EntController } from './ent/ent.controller';
import { OriginsService } from './ent/origins.service';
import { PendingSignIns } from './ent/pending-sign-ins';
import { Reception } from './ent/reception';
import { WaitingController } from './ent/waiting.controller';
import { ApplicationsService } from './handoff/applications.service';
import { ContinueController } from './handoff/continue.controller';
import { LoginController } from './handoff/login.controller';
import { LogoutNotices } from './handoff/logout-notices';
import { LogoutController } from './handoff/logout.controller';
import { TicketsService } from './handoff/tickets.service';
import { ValidationController } from './handoff/validation.controller';
import { SignInMetrics } from './sign-in-metrics';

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
  providers: [
    OriginsService,
    PendingSignIns,
    EntSignInService,
    ApplicationsService,
    TicketsService,
    LogoutNotices,
    Reception,
    OriginTests,
    SignInMetrics,
  ],
})
export class SsoModule {}
