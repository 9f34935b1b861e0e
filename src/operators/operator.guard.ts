import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Refusal, withQuery } from '../basics';
import {
  fromGuard,
  navigation,
  operatorActor,
  PageStates,
  Permission,
  requestOf,
  responseOf,
  shareWithTemplates,
} from '../platform';
import { DESK_PATH, SIGN_IN_PATH } from './desk-paths';
import { OperatorSessionsService } from './operator-sessions.service';
import { OPERATOR_REFUSALS } from './refusals';

declare global {
  namespace Express {
    interface Request {
      operator?: SignedInOperator;
    }
  }
}

export interface SignedInOperator {
  login: string;
  /** What the journal and the audit trail call them. */
  actor: string;
  isAdmin: boolean;
}

/** By the part of the path that follows the desk's. */
const SECTIONS = {
  '': 'Rechercher',
  '/applicants': 'Demandes',
  '/origins': 'ENT',
  '/usage': 'Utilisation',
};

@Injectable()
export class OperatorGuard implements CanActivate {
  constructor(
    private readonly sessions: OperatorSessionsService,
    private readonly pageStates: PageStates,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    await this.requireOperator(context);
    return true;
  }

  async requireOperator(context: ExecutionContext): Promise<SignedInOperator> {
    const request = requestOf(context);
    const account = await this.sessions.operatorAt(request.browser);
    if (!account) {
      const signInPath = request.method === 'GET' ? withQuery(SIGN_IN_PATH, { next: request.url }) : SIGN_IN_PATH;
      shareWithTemplates(responseOf(context), { signInPath });
      throw new Refusal(OPERATOR_REFUSALS.DESK_SIGNED_OUT);
    }

    const { login, role } = account;
    const operator = { login, actor: operatorActor(login), isAdmin: role === 'admin' };
    request.operator = operator;
    const [, , section = ''] = request.path.split('/');
    shareWithTemplates(responseOf(context), { operator, deskSections: navigation(SECTIONS, DESK_PATH, `/${section}`) });
    this.pageStates.readFromAddress(request, request.browser.operatorToken);
    return operator;
  }
}

@Injectable()
export class AdminGuard implements CanActivate {
  constructor(private readonly operatorGuard: OperatorGuard) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const { isAdmin } = await this.operatorGuard.requireOperator(context);
    if (!isAdmin) throw new Refusal(OPERATOR_REFUSALS.ADMINS_ONLY);
    return true;
  }
}

/** Lets in any operator who is signed in at the desk. */
export const ForOperators = () => Permission(OperatorGuard);

/** Lets in those of them who have the role `admin`. */
export const ForAdmins = () => Permission(AdminGuard);

export const CurrentOperator = fromGuard('@ForOperators() or @ForAdmins()', (request) => request.operator);
