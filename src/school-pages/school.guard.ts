import { createParamDecorator, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Refusal, schoolLabel, textOf } from '../basics';
import { SchoolsService, type School } from '../establishments';
import { responseOf } from '../sessions';
import { MembershipsService, TEACHER_REFUSALS, TeacherGuard, type SignedInTeacher } from '../teachers';

export const ManagedSchool = createParamDecorator((_data, context) => responseOf(context).locals.school as School);

const TABS = {
  '': 'Classes',
  '/import': 'Importer',
  '/left': 'Départs',
  '/colleagues': 'Collègues',
  '/history': 'Historique',
};

/** A page under no other tab is under the first. */
function tabsAt(schoolPath: string, requestPath: string) {
  const section = `/${requestPath.split('/')[3] ?? ''}`;
  const current = section in TABS ? section : '';
  return Object.entries(TABS).map(([path, label]) => ({ path: schoolPath + path, label, isCurrent: path === current }));
}

/** Lets in the teachers who manage the school that the route's `uai` names. */
@Injectable()
export class SchoolGuard implements CanActivate {
  constructor(
    private readonly teacherGuard: TeacherGuard,
    private readonly memberships: MembershipsService,
    private readonly schools: SchoolsService,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    await this.teacherGuard.canActivate(context);
    const { locals, req, app } = responseOf(context);
    const school = await this.schools.find(textOf(req.params.uai));
    const allowed = school && (await this.memberships.manages((locals.teacher as SignedInTeacher).id, school.uai));
    if (!allowed) throw new Refusal(TEACHER_REFUSALS.NOT_YOUR_SCHOOL);
    const schoolPath = `${String(app.locals.base)}/schools/${school.uai}`;
    Object.assign(locals, {
      school,
      schoolLabel: schoolLabel(school),
      schoolPath,
      schoolTabs: tabsAt(schoolPath, req.path),
    });
    return true;
  }
}

/** The parameters of a route to something of one school. */
export interface Address {
  uai: string;
  id: string;
}
