import { createParamDecorator, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Refusal } from '../../basics';
import {
  browserOf,
  responseOf,
  SESSION_REFUSALS,
  SessionsService,
  type Person,
  type SessionContent,
} from '../../sessions';
import { TEACHER_REFUSALS } from '../refusals';

const contentOf = (context: ExecutionContext) => responseOf(context).locals.newcomer as SessionContent;

export const Newcomer = createParamDecorator((_data, context) => contentOf(context));

/** The newcomer, who must have come through an ENT. */
export const EntNewcomer = createParamDecorator((_data, context): Person => {
  const { ent } = contentOf(context);
  if (!ent) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
  return ent;
});

/** Lets in anyone with a session whom neither their ENT nor their password shows to be a pupil. */
@Injectable()
export class NewcomerGuard implements CanActivate {
  constructor(private readonly sessions: SessionsService) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const response = responseOf(context);
    const newcomer = (await this.sessions.current(browserOf(response)))?.content;
    if (!newcomer) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    const hasPupilAccount = newcomer.stage === 'signed-in' && newcomer.account.role === 'pupil';
    // Where the ENT states no role, a teacher's login may have been imported as a pupil's.
    if (newcomer.ent ? newcomer.ent.role === 'pupil' : hasPupilAccount)
      throw new Refusal(TEACHER_REFUSALS.TEACHERS_ONLY);
    Object.assign(response.locals, { newcomer, hasPupilAccount });
    return true;
  }
}
