import { Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { FormTokens } from './form-tokens';
import { SessionsService } from './sessions.service';

const exported = [FormTokens, SessionsService];

@Module({ providers: [...exported, { provide: APP_GUARD, useExisting: FormTokens }], exports: exported })
export class SessionsModule {}
