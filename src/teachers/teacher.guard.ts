import { createParamDecorator, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { fullName, Refusal } from '../basics';
import { PageStates } from '../platform';
import { browserOf, responseOf, SESSION_REFUSALS, SessionsService, type Person } from '../sessions';
import { TEACHER_REFUSALS } from './refusals';
import type { Teacher } from './teacher.entity';
import { TeachersService } from './teachers.service';

export interface SignedInTeacher extends Teacher {
  /** Who they are at the ENT that this session came through. */
  ent?: Person;
}

export const SignedIn = createParamDecorator((_data, context) => responseOf(context).locals.teacher as SignedInTeacher);

/** Lets in teachers with a valid account. */
@Injectable()
export class TeacherGuard implements CanActivate {
  constructor(
    private readonly sessions: SessionsService,
    private readonly teachers: TeachersService,
    private readonly pageStates: PageStates,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const response = responseOf(context);
    const session = await this.sessions.current(browserOf(response));
    if (!session) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    const { content } = session;
    const teacher =
      content.stage === 'signed-in' &&
      content.account.role === 'teacher' &&
      (await this.teachers.active(content.account.id));
    response.locals.mayBeTeacher = !teacher && content.ent?.role === null;
    if (!teacher) throw new Refusal(TEACHER_REFUSALS.TEACHERS_ONLY);
    Object.assign(response.locals, { teacher: { ...teacher, ent: content.ent }, teacherName: fullName(teacher) });
    this.pageStates.read(response, session.id);
    return true;
  }
}
