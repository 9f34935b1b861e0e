import { Module } from '@nestjs/common';
import { FormTokens } from './form-tokens';
import { IdleSessionGuard, SessionGuard } from './session.guard';
import { SessionsService } from './sessions.service';

const exported = [FormTokens, SessionsService];

@Module({ providers: [...exported, SessionGuard, IdleSessionGuard], exports: exported })
export class SessionsModule {}
