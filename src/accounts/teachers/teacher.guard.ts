import { createParamDecorator, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import type { Response } from 'express';
import { Refusal } from '../../platform/errors';
import { SESSION_REFUSALS } from '../../sessions/refusals';
import type { EntPerson } from '../../sessions/session.entity';
import { SessionsService } from '../../sessions/sessions.service';
import { ACCOUNT_REFUSALS } from '../refusals';
import { fullName, type Teacher } from './teacher.entity';
import { TeachersService } from './teachers.service';

export interface SignedInTeacher extends Teacher {
  /** Who they are at the ENT that this session came through. */
  ent?: EntPerson;
}

export const responseOf = (context: ExecutionContext) => context.switchToHttp().getResponse<Response>();

export const SignedIn = createParamDecorator((_data, context) => responseOf(context).locals.teacher as SignedInTeacher);

/** Lets in teachers with a valid account. */
@Injectable()
export class TeacherGuard implements CanActivate {
  constructor(
    private readonly sessions: SessionsService,
    private readonly teachers: TeachersService,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const response = responseOf(context);
    const session = await this.sessions.current(response.req);
    if (!session) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    const { account, ent } = session.content;
    const teacher = account?.role === 'teacher' && (await this.teachers.active(account.id));
    if (!teacher) throw new Refusal(ACCOUNT_REFUSALS.TEACHERS_ONLY);
    Object.assign(response.locals, { teacher: { ...teacher, ent }, teacherName: fullName(teacher) });
    return true;
  }
}
