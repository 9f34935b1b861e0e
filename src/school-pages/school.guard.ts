import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Refusal, schoolLabel, textOf } from '../basics';
import { SchoolsService, type Origin, type School } from '../establishments';
import { DESK_PATH, LooksService, OperatorGuard } from '../operators';
import {
  fromGuard,
  navigation,
  Permission,
  PLATFORM_REFUSALS,
  requestOf,
  responseOf,
  routeOf,
  Settings,
  shareWithTemplates,
  stayInSection,
} from '../platform';
import { PUPIL_REFUSALS, RosterService } from '../pupils';
import type { Person } from '../sessions';
import { MembershipsService, TEACHER_REFUSALS, TeacherGuard, TeacherLinksService } from '../teachers';
import { SchoolOrigins } from './school-origins';

declare global {
  namespace Express {
    interface Request {
      school?: School;
      actor?: Actor;
    }
  }
}

/** Who is on a school's page: one of its teachers, or an operator at the support desk. */
export interface Actor {
  /** What the journal and the audit trail call them. */
  id: string;
  /** Who a teacher is at the ENT that their session came through. */
  ent?: Person;
  /** The ENTs whose logins they can give to pupils, the likeliest first. */
  origins(): Promise<Origin[]>;
  /** The path of the school's page, as they see it. */
  schoolPath: string;
}

/** By the part of the path that follows the school's UAI. */
const TABS = {
  '': 'Classes',
  '/import': 'Importer',
  '/left': 'Départs',
  '/colleagues': 'Collègues',
  '/history': 'Historique',
};
const TABS_AT_DESK = { '/summary': 'Fiche', ...TABS };

@Injectable()
export class SchoolGuard implements CanActivate {
  constructor(
    private readonly teacherGuard: TeacherGuard,
    private readonly operatorGuard: OperatorGuard,
    private readonly memberships: MembershipsService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly schoolOrigins: SchoolOrigins,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly looks: LooksService,
    private readonly settings: Settings,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const request = requestOf(context);
    const route = routeOf(request) ?? '';
    // The route alone says which session counts, since one browser may have both.
    const isAtDesk = route.startsWith(`${DESK_PATH}/`);
    const { school, ...actor } = await (isAtDesk ? this.letOperatorIn(context, route) : this.letTeacherIn(context));

    const schoolPath = `${this.settings.pathPrefix}${isAtDesk ? DESK_PATH : ''}/schools/${school.uai}`;
    const [, tab = ''] = /:uai(\/[^/]*)/.exec(route) ?? [];
    request.school = school;
    request.actor = { ...actor, schoolPath };
    shareWithTemplates(responseOf(context), {
      school,
      schoolLabel: schoolLabel(school),
      schoolPath,
      schoolTabs: navigation(isAtDesk ? TABS_AT_DESK : TABS, schoolPath, tab),
    });
    return true;
  }

  private async letTeacherIn(context: ExecutionContext) {
    const teacher = await this.teacherGuard.requireTeacher(context);
    const school = await this.findOpenSchool(context);
    const isManager = school && (await this.memberships.manages(teacher.id, school.uai));
    if (!isManager) throw new Refusal(TEACHER_REFUSALS.NOT_YOUR_SCHOOL);
    return { school, id: teacher.id, ent: teacher.ent, origins: () => this.teacherLinks.originsOf(teacher) };
  }

  /** Any of these pages may name the school's people, even in answer to a form. So each request counts as a look. */
  private async letOperatorIn(context: ExecutionContext, route: string) {
    const operator = await this.operatorGuard.requireOperator(context);
    const school = await this.findOpenSchool(context);
    if (!school) throw new Refusal(PLATFORM_REFUSALS.PAGE_NOT_FOUND);
    const pupilIds = route.includes('/pupils/:id') ? [textOf(requestOf(context).params.id)] : [];
    const pupils = await this.roster.byIds(school.uai, pupilIds);
    await this.looks.record(operator, route, [{ uai: school.uai }, ...pupils.map(({ id }) => ({ subject: id }))]);
    stayInSection(responseOf(context), DESK_PATH);
    return { school, id: operator.actor, origins: () => this.schoolOrigins.of(school) };
  }

  private async findOpenSchool(context: ExecutionContext): Promise<School | null> {
    const school = await this.schools.find(textOf(requestOf(context).params.uai));
    if (!school?.successor) return school;
    shareWithTemplates(responseOf(context), { successor: school.successor });
    throw new Refusal(PUPIL_REFUSALS.SCHOOL_CLOSED);
  }
}

/** Lets in the teachers who manage the school that the route's `:uai` names or, under `/support`, any operator. */
export const ForSchool = () => Permission(SchoolGuard);

export const CurrentSchool = fromGuard('@ForSchool()', (request) => request.school);

export const CurrentActor = fromGuard('@ForSchool()', (request) => request.actor);
