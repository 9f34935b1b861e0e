import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Refusal } from '../../basics';
import { fromGuard, Permission, requestOf, responseOf, shareWithTemplates } from '../../platform';
import { requireSession, SESSION_REFUSALS, SessionsService } from '../../sessions';
import { TEACHER_REFUSALS } from '../refusals';

@Injectable()
export class NewTeacherGuard implements CanActivate {
  constructor(private readonly sessions: SessionsService) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = requestOf(context);
    const session = requireSession(await this.sessions.current(request.browser));
    const { content } = session;
    const hasPupilAccount = content.stage === 'signed-in' && content.account.role === 'pupil';
    // Only the ENT's word counts, if there is one: a teacher's login may have been imported as a pupil's.
    const isPupil = content.ent ? content.ent.role === 'pupil' : hasPupilAccount;
    if (isPupil) throw new Refusal(TEACHER_REFUSALS.TEACHERS_ONLY);

    request.session = session;
    shareWithTemplates(responseOf(context), { hasPupilAccount });
    return true;
  }
}

/** Lets in anyone who has a session, and is not known to be a pupil. */
export const ForNewTeachers = () => Permission(NewTeacherGuard);

/** The person whom an ENT has vouched for. A session that was opened without an ENT is refused. */
export const CurrentPerson = fromGuard('@ForNewTeachers()', ({ session }) => {
  if (session && !session.content.ent) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
  return session?.content.ent;
});
