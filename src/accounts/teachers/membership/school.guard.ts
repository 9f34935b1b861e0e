import { createParamDecorator, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { schoolLabel, type School } from '../../../establishments/school.entity';
import { SchoolsService } from '../../../establishments/schools.service';
import { Refusal } from '../../../platform/errors';
import { textOf } from '../../../platform/text';
import { ACCOUNT_REFUSALS } from '../../refusals';
import { responseOf, TeacherGuard, type SignedInTeacher } from '../teacher.guard';
import { MembersService } from './members.service';

export const ManagedSchool = createParamDecorator((_data, context) => responseOf(context).locals.school as School);

/** Lets in the teachers who manage the school that the route's `uai` names. */
@Injectable()
export class SchoolGuard implements CanActivate {
  constructor(
    private readonly teacherGuard: TeacherGuard,
    private readonly members: MembersService,
    private readonly schools: SchoolsService,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    await this.teacherGuard.canActivate(context);
    const { locals, req, app } = responseOf(context);
    const school = await this.schools.find(textOf(req.params.uai));
    const allowed = school && (await this.members.manages((locals.teacher as SignedInTeacher).id, school.uai));
    if (!allowed) throw new Refusal(ACCOUNT_REFUSALS.NOT_YOUR_SCHOOL);
    Object.assign(locals, {
      school,
      schoolLabel: schoolLabel(school),
      schoolPath: `${String(app.locals.base)}/schools/${school.uai}`,
    });
    return true;
  }
}
