import { Controller, Get, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { classKey, groupBy, isLocal, schoolYearStart } from '../../basics';
import type { School } from '../../establishments';
import { Database, deedsAt, redirect, shortened, type FormBody } from '../../platform';
import { ClassesService, type ClassSummary } from '../pupils/classes.service';
import { RosterService } from '../pupils/roster.service';
import { isPlainPupil, WaitingListService } from '../pupils/waiting-list.service';
import type { WaitingPupil } from '../pupils/waiting-pupil.entity';
import { MembershipsService } from '../teachers/membership/memberships.service';
import { ManagedSchool, SchoolGuard } from '../teachers/membership/school.guard';
import { SignedIn, TeacherGuard, type SignedInTeacher } from '../teachers/teacher.guard';
import { sendPage } from './pages';
import { filterOf, listQueryOf, type ListQuery } from './pupil-list';
import { wrongColumnHint } from './wrong-column';

/** Up to this many, the names of those who wait are shown without a click. */
const FEW_WAITING = 5;

/** One row of cards for each level: classes that start with the same digit. */
function byLevel(classes: ClassSummary[]): ClassSummary[][] {
  return [...groupBy(classes, ({ name }) => /^\d/.exec(classKey(name))?.[0]).values()];
}

function waitingView(entries: WaitingPupil[]) {
  const plain = entries.filter(isPlainPupil);
  return {
    total: entries.length,
    plain: plain.length,
    isFew: entries.length <= FEW_WAITING,
    classes: [...groupBy(plain, ({ className }) => className)].map(([name, pupils]) => ({ name, pupils })),
    others: entries.filter((entry) => !isPlainPupil(entry)),
  };
}

/** A school's classes or, when its address narrows them, its pupils. */
@Controller('schools')
export class SchoolPageController {
  constructor(
    private readonly db: Database,
    private readonly memberships: MembershipsService,
    private readonly roster: RosterService,
    private readonly classes: ClassesService,
    private readonly waiting: WaitingListService,
  ) {}

  @Get()
  @UseGuards(TeacherGuard)
  async choose(@SignedIn() teacher: SignedInTeacher, @Res() response: Response): Promise<void> {
    const schools = (await this.memberships.schoolsOf(teacher.id)).filter(({ grantedAt }) => grantedAt);
    if (schools.length > 1) sendPage(response, 'schools', { schools });
    else redirect(response, schools[0] ? `/schools/${schools[0].uai}` : '/teacher');
  }

  @Get(':uai')
  @UseGuards(SchoolGuard)
  async page(@ManagedSchool() school: School, @Query() fields: FormBody, @Res() response: Response): Promise<void> {
    const [query, classes] = [listQueryOf(fields), await this.classes.of(school.uai)];
    if (Object.keys(query).length) sendPage(response, 'pupil-list', await this.list(school, query, classes));
    else sendPage(response, 'school', await this.overview(school, classes));
  }

  private async overview({ uai }: School, classes: ClassSummary[]) {
    const [waiting, yearStart] = [await this.waiting.at(uai), schoolYearStart()];
    const [lastImport] = await deedsAt(this.db.manager, uai, ['pupils.imported'], 1);
    const sum = (figure: 'pupils' | 'signedIn') => classes.reduce((total, summary) => total + summary[figure], 0);
    const lastNames = [...new Set(waiting.map(({ lastName }) => lastName))];
    return {
      levels: byLevel(classes),
      figures: {
        classes: classes.filter(({ id }) => id).length,
        pupils: sum('pupils'),
        signedIn: sum('signedIn'),
        unseen: sum('pupils') - sum('signedIn'),
      },
      isNewYear: classes.some(({ since }) => since < yearStart) && (lastImport?.at ?? 0) < yearStart,
      applicants: await this.memberships.applicantsAt(uai),
      waiting: waitingView(waiting),
      wrongColumn: waiting.length && wrongColumnHint(waiting, await this.roster.sample(uai, lastNames)),
    };
  }

  private async list({ uai }: School, query: ListQuery, classes: ClassSummary[]) {
    const filter = filterOf(query);
    const pupils = await this.roster.find(uai, filter);
    const className = filter.className === '' ? 'Sans classe' : filter.className;
    return {
      query,
      heading: className ?? (query.search ? 'Recherche' : 'Élèves pas vus cette année'),
      ownClass: classes.find(({ id, name }) => id && name === filter.className),
      isWholeClass: !!className && !query.search && !query.unseen,
      classNames: classes.map(({ name }) => name).filter(Boolean),
      pupils: shortened(pupils),
      hasPasswords: pupils.some(isLocal),
    };
  }
}
