import { Body, Controller, Get, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { byLevel, Refusal, textOf } from '../../basics';
import type { School } from '../../establishments';
import { PLATFORM_REFUSALS, redirect, shortened, type FormBody } from '../../platform';
import { ClassesService, GroupsService, RosterService, PupilStatusService, type PupilStatus } from '../../pupils';
import { hasLeft, isEnrolled, isLocal } from '../../pupils/model';
import { MembershipsService, SignedIn, TeacherGuard, TeachingsService, type SignedInTeacher } from '../../teachers';
import { filterOf, listPath, listQueryOf, type ListQuery } from '../lists/list-query';
import { sendPage } from '../pages';
import { ManagedSchool, SchoolGuard } from '../school.guard';
import { attemptView, doubtView } from '../waiting/waiting-view';
import { cardOf, SchoolOverview } from './school-overview';

const KEPT_OUT_SHOWN = 50;

/** One line for each child. A pupil of the school who has also tried to get in is not counted again for that. */
function keptOutAmong(found: PupilStatus[]) {
  const keptOut = found.filter(({ pupil, reason }) => !pupil || !isEnrolled(pupil) || reason);
  const isShown = (id?: string) => keptOut.some(({ pupil }) => pupil && pupil.id === id && hasLeft(pupil));
  const waitsUnder = (key?: string | null) =>
    found.some(({ state, attempt }) => state === 'waiting' && attempt?.key === key);
  return keptOut
    .filter(({ verdict }) => !isShown(verdict?.pupil?.id))
    .filter(({ state, reason, pupil }) => state !== 'unconfirmed' || reason || !waitsUnder(pupil?.loginKey))
    .map((one) => ({
      ...one,
      attempt: one.attempt && attemptView(one.attempt),
      doubt: one.state === 'waiting' && one.attempt && doubtView(one.attempt, one.verdict),
    }));
}

/** A school's classes or, when its address narrows them, its pupils. */
@Controller('schools')
export class SchoolPageController {
  constructor(
    private readonly memberships: MembershipsService,
    private readonly overview: SchoolOverview,
    private readonly roster: RosterService,
    private readonly classes: ClassesService,
    private readonly groups: GroupsService,
    private readonly teachings: TeachingsService,
    private readonly statuses: PupilStatusService,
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
  async page(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Query() fields: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const query = listQueryOf(fields);
    if (Object.keys(query).length)
      sendPage(response, 'pupil-list', {
        ...(await this.list(school.uai, teacher.id, query)),
        allTicked: !!fields?.tick,
      });
    else sendPage(response, 'school', await this.overview.of(school, teacher.id, !!fields?.all));
  }

  /** Makes a class or a group the teacher's own, or no longer. They stay on the list, or on the whole school. */
  @Post(':uai/mine')
  @UseGuards(SchoolGuard)
  async chooseOwn(
    @ManagedSchool() { uai }: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const [, kind, id] = /^(class|group)-(\d{1,9})$/.exec(textOf(body?.add ?? body?.remove)) ?? [];
    if (kind !== 'class' && kind !== 'group') throw new Refusal(PLATFORM_REFUSALS.BAD_REQUEST);
    await this.teachings.choose(teacher.id, uai, kind, Number(id), !!body?.add);
    const query = listQueryOf(body);
    redirect(response, Object.keys(query).length ? listPath(uai, query) : `/schools/${uai}?all=1#${kind}-${id ?? ''}`);
  }

  private async list(uai: string, teacherId: string, query: ListQuery) {
    const [filter, classes, taught] = [
      filterOf(query),
      await this.classes.of(uai),
      await this.teachings.at(teacherId, uai),
    ];
    const pupils = await this.roster.find(uai, filter);
    const ownClass = classes.find(({ id, name }) => id && name === filter.className);
    const ownGroup = query.group && (await this.groups.of(uai)).find(({ name }) => name === query.group);
    const name =
      filter.className === '' ? 'Sans classe' : (filter.className ?? (query.group && `Groupe ${query.group}`));
    // A search is often for a child who cannot get in.
    const found = query.search ? await this.statuses.find(uai, query.search) : [];
    return {
      query,
      queryText: new URLSearchParams({ ...query }).toString(),
      heading: name ?? (query.search ? 'Recherche' : 'Élèves pas vus cette année'),
      ownClass,
      ownGroup,
      card: ownClass ? cardOf('class', ownClass, taught) : ownGroup && cardOf('group', ownGroup, taught),
      isWholeClass: !!name && !query.search && !query.unseen,
      classNames: classes.map((summary) => summary.name).filter(Boolean),
      pupils: shortened(byLevel(pupils, ({ className }) => className).flat()),
      hasPasswords: pupils.some(isLocal),
      keptOut: shortened(keptOutAmong(found), KEPT_OUT_SHOWN),
      withMergedLogin: (await this.roster.inState(uai, 'merged')).flatMap((merged) =>
        merged.origin && merged.loginKey ? merged.mergedInto : [],
      ),
    };
  }
}
