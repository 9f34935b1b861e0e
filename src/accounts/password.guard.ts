import { createParamDecorator, Injectable } from '@nestjs/common';
import { AuthGuard, PassportStrategy } from '@nestjs/passport';
import type { Request } from 'express';
import { Strategy } from 'passport-local';
import { textOf } from '../basics';
import { PasswordCheckService, type PasswordCheck } from './password-check.service';

export const Checked = createParamDecorator(
  (_data, context) => context.switchToHttp().getRequest<Request>().user as PasswordCheck,
);

@Injectable()
export class PasswordStrategy extends PassportStrategy(Strategy) {
  constructor(private readonly passwords: PasswordCheckService) {
    super({ usernameField: 'login' });
  }

  validate(login: unknown, password: unknown): Promise<PasswordCheck> {
    return this.passwords.check(textOf(login), textOf(password));
  }
}

/** Checks `login` and `password`, and leaves it to the route to show its form again on a failure. */
@Injectable()
export class PasswordGuard extends AuthGuard('local') {
  override handleRequest<Check>(error: Error | null, check: Check | false): Check {
    if (error) throw error;
    return check || ({ is: 'failure', failure: 'wrong' } as Check);
  }
}
