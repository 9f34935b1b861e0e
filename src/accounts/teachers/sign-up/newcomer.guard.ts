import { createParamDecorator, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Refusal } from '../../../platform/errors';
import { SESSION_REFUSALS } from '../../../sessions/refusals';
import type { EntPerson, SessionContent } from '../../../sessions/session.entity';
import { SessionsService } from '../../../sessions/sessions.service';
import { ACCOUNT_REFUSALS } from '../../refusals';
import { responseOf } from '../teacher.guard';

const contentOf = (context: ExecutionContext) => responseOf(context).locals.newcomer as SessionContent;

export const Newcomer = createParamDecorator((_data, context) => contentOf(context));

/** The newcomer, who must have come through an ENT. */
export const EntNewcomer = createParamDecorator((_data, context): EntPerson => {
  const { ent } = contentOf(context);
  if (!ent) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
  return ent;
});

/** Lets in anyone with a session who is not known to be a pupil. */
@Injectable()
export class NewcomerGuard implements CanActivate {
  constructor(private readonly sessions: SessionsService) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const response = responseOf(context);
    const newcomer = (await this.sessions.current(response.req))?.content;
    if (!newcomer) throw new Refusal(SESSION_REFUSALS.SIGNED_OUT);
    if (newcomer.ent?.role === 'pupil' || newcomer.account?.role === 'pupil')
      throw new Refusal(ACCOUNT_REFUSALS.TEACHERS_ONLY);
    Object.assign(response.locals, { newcomer, formLeadsTo: newcomer.destination?.service });
    return true;
  }
}
