import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Refusal } from '../basics';
import { fromGuard, Permission, requestOf } from '../platform';
import { SESSION_REFUSALS } from './refusals';
import type { Session } from './session.entity';
import { SessionsService } from './sessions.service';

declare global {
  namespace Express {
    interface Request {
      session?: Session;
    }
  }
}

@Injectable()
export class SessionGuard implements CanActivate {
  constructor(private readonly sessions: SessionsService) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = requestOf(context);
    request.session = requireSession(await this.sessions.current(request.browser));
    return true;
  }
}

@Injectable()
export class IdleSessionGuard implements CanActivate {
  constructor(private readonly sessions: SessionsService) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = requestOf(context);
    request.session = requireSession(await this.sessions.peek(request.browser));
    return true;
  }
}

export function requireSession(session: Session | null): Session {
  if (!session) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
  return session;
}

/** Lets in any browser that has a session, with or without an account. */
export const ForSessions = () => Permission(SessionGuard);

/** The same, for a request that a page makes by itself. It shows nobody to be there, so the session stays idle. */
export const ForIdleSessions = () => Permission(IdleSessionGuard);

export const CurrentSession = fromGuard('@ForSessions()', (request) => request.session);
