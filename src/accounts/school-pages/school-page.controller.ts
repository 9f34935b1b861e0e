import { Controller, Get, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { classKey, groupBy, isEnrolled, isLocal, schoolYearStart, type EnrolledPupil } from '../../basics';
import type { School } from '../../establishments';
import { Database, deedsAt, redirect, shortened, type FormBody } from '../../platform';
import { AdmissionsService } from '../pupils/arrivals/admissions.service';
import { WhereaboutsService } from '../pupils/arrivals/whereabouts.service';
import { ClassesService, type ClassSummary } from '../pupils/classes.service';
import { RosterService } from '../pupils/store/roster.service';
import { isPlainPupil, WaitingListService } from '../pupils/arrivals/waiting-list.service';
import type { WaitingPupil } from '../pupils/arrivals/waiting-pupil.entity';
import { MembershipsService } from '../teachers/membership/memberships.service';
import { ManagedSchool, SchoolGuard } from '../teachers/membership/school.guard';
import { SignedIn, TeacherGuard, type SignedInTeacher } from '../teachers/teacher.guard';
import { sendPage } from './pages';
import { filterOf, listQueryOf, type ListQuery } from './pupil-list';
import { wrongColumnHint } from './wrong-column';

/** Up to this many, the names of those who wait are shown without a click. */
const FEW_WAITING = 5;
const KEPT_OUT_SHOWN = 50;

/** One row of cards for each level: classes that start with the same digit. */
function byLevel(classes: ClassSummary[]): ClassSummary[][] {
  return [...groupBy(classes, ({ name }) => /^\d/.exec(classKey(name))?.[0]).values()];
}

function waitingView(all: WaitingPupil[], holders: Map<WaitingPupil, EnrolledPupil>) {
  const entries = all.filter((entry) => !holders.has(entry));
  const plain = entries.filter(isPlainPupil);
  return {
    total: all.length,
    doubts: [...holders].map(([attempt, holder]) => ({ attempt, holder })),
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
    private readonly admissions: AdmissionsService,
    private readonly whereabouts: WhereaboutsService,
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
    const holders = await this.admissions.contestedHolders(uai, waiting);
    // An import that gave the accounts new logins has explained whoever waited before it.
    const explainedUntil = lastImport?.details.moved ? lastImport.at : 0;
    const unknown = waiting.filter((entry) => !holders.has(entry) && entry.seenAt > explainedUntil);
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
      waiting: waitingView(waiting, holders),
      declined: await this.roster.inState(uai, 'declined'),
      wrongColumn:
        unknown.length &&
        wrongColumnHint(
          unknown,
          (await this.roster.of(uai)).filter((pupil) => !isLocal(pupil)),
        ),
    };
  }

  private async list({ uai }: School, query: ListQuery, classes: ClassSummary[]) {
    const filter = filterOf(query);
    const pupils = await this.roster.find(uai, filter);
    const className = filter.className === '' ? 'Sans classe' : filter.className;
    return {
      query,
      // A search is often for a child who cannot get in.
      keptOut: shortened(
        (query.search ? await this.whereabouts.find(uai, query.search) : []).filter(
          ({ pupil, reason }) => !pupil || !isEnrolled(pupil) || reason,
        ),
        KEPT_OUT_SHOWN,
      ),
      heading: className ?? (query.search ? 'Recherche' : 'Élèves pas vus cette année'),
      ownClass: classes.find(({ id, name }) => id && name === filter.className),
      isWholeClass: !!className && !query.search && !query.unseen,
      classNames: classes.map(({ name }) => name).filter(Boolean),
      pupils: shortened(pupils),
      hasPasswords: pupils.some(isLocal),
    };
  }
}
