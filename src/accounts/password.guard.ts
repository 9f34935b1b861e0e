import { Injectable } from '@nestjs/common';
import { AuthGuard, PassportStrategy } from '@nestjs/passport';
import { Strategy } from 'passport-local';
import { textOf } from '../basics';
import { fromGuard, TextField } from '../platform';
import { PasswordCheckService, type PasswordCheck } from './password-check.service';

/** The login of a password form, to show again after a failure. Only Passport reads the password. */
export class TypedLoginDto {
  @TextField() login!: string;
}

@Injectable()
export class PasswordStrategy extends PassportStrategy(Strategy) {
  constructor(private readonly passwords: PasswordCheckService) {
    super({ usernameField: 'login' });
  }

  validate(login: unknown, password: unknown): Promise<PasswordCheck> {
    return this.passwords.check(textOf(login), textOf(password));
  }
}

/** Checks `login` and `password`. It lets a failure through, so that the handler can show its form again. */
@Injectable()
export class PasswordGuard extends AuthGuard('local') {
  override handleRequest<Check>(error: Error | null, check: Check | false): Check {
    if (error) throw error;
    // Passport gives false, without asking the strategy, when a field is empty.
    return check || ({ is: 'failure', failure: 'wrong' } as Check);
  }
}

export const CheckedPassword = fromGuard('@UseGuards(PasswordGuard)', (request) => request.user);
