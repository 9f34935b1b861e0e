import { Body, Controller, Get, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { groupBy, idsOf } from '../../basics';
import type { School } from '../../establishments';
import { frenchCount, redirectWith, shortened, type FormBody, type PageState } from '../../platform';
import { inClassOrder, PupilEditsService, RosterService } from '../../pupils';
import { isSetAside, type Enrolment } from '../../pupils/model';
import { SignedIn, type SignedInTeacher } from '../../teachers';
import { sendPage } from '../pages';
import { ManagedSchool, SchoolGuard } from '../school.guard';
import { listPath, listQueryOf, undoable } from './list-query';

/** The pupils who have left a school, and their way back. */
@Controller('schools/:uai/left')
@UseGuards(SchoolGuard)
export class LeaversController {
  constructor(
    private readonly roster: RosterService,
    private readonly edits: PupilEditsService,
  ) {}

  /** By departure, latest first; `at` narrows it to one. */
  @Get()
  async page(@ManagedSchool() { uai }: School, @Query() query: FormBody, @Res() response: Response): Promise<void> {
    const at = Number(query?.at);
    const leavers = (await this.roster.leavers(uai)).filter(({ leftAt }) => !at || leftAt === at).sort(inClassOrder);
    const departures = [...groupBy(leavers, ({ leftAt }) => leftAt ?? 0)]
      .sort(([earlier], [later]) => later - earlier)
      .map(([leftAt, pupils]) => ({
        leftAt,
        purgeAt: pupils[0]?.purgeAt,
        pupils: shortened(pupils.map((pupil) => ({ ...pupil, isSetAside: isSetAside(pupil) }))),
      }));
    sendPage(response, 'leavers', { departures, isNarrowed: !!at });
  }

  /** One pupil, or everyone who left at one time. `back` is the list that the teacher was on. */
  @Post()
  async restore(
    @ManagedSchool() { uai }: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const isWanted = ({ id, leftAt }: Enrolment) => id === body?.pupil || leftAt === Number(body?.at);
    const ids = idsOf((await this.roster.leavers(uai)).filter(isWanted));
    const { restored, entry } = await this.edits.restore(uai, ids, teacher.id);
    const list = typeof body?.back === 'string' && listQueryOf(Object.fromEntries(new URLSearchParams(body.back)));
    const path = list ? listPath(uai, list) : `/schools/${uai}/left`;
    const notice = `${frenchCount(restored.length, 'élève est rétabli, avec ses', 'élèves sont rétablis, avec leurs')} résultats.`;
    const state: PageState = entry ? undoable(notice, entry, path) : {};
    if (restored.length < ids.length)
      state.warning = `${frenchCount(ids.length - restored.length, 'élève n’a pas pu être rétabli', 'élèves n’ont pas pu être rétablis')} : un autre élève de la liste a maintenant le même identifiant. Retirez-le d’abord.`;
    redirectWith(response, path, state);
  }
}
