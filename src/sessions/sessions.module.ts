import { Module } from '@nestjs/common';
import { BrowserCookies } from './browser-cookies';
import { SessionsService } from './sessions.service';

@Module({
  providers: [BrowserCookies, SessionsService],
  exports: [BrowserCookies, SessionsService],
})
export class SessionsModule {}
