import { Controller, Get, Param, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { redirectWith, shortened } from '../../platform';
import { inClassOrder, JournalService, PupilEditsService, RosterService } from '../../pupils';
import { SignedIn, type SignedInTeacher } from '../../teachers';
import { departureNotice } from '../lists/list-query';
import { sendPage } from '../pages';
import { SchoolGuard, type Address } from '../school.guard';

/** Removes what an import created and nobody has used, where undoing all of it would be too much. */
@Controller('schools/:uai/history/:id/unused')
@UseGuards(SchoolGuard)
export class UnusedAccountsController {
  constructor(
    private readonly journal: JournalService,
    private readonly roster: RosterService,
    private readonly edits: PupilEditsService,
  ) {}

  @Get()
  async page(@Param() { uai, id }: Address, @Res() response: Response): Promise<void> {
    const record = await this.journal.require(uai, id);
    const pupils = (await this.roster.unused(uai, record.at)).sort(inClassOrder);
    sendPage(response, 'unused-accounts', { record, pupils: shortened(pupils) });
  }

  @Post()
  async remove(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    const departure = await this.edits.removeUnused(uai, (await this.journal.require(uai, id)).at, teacher.id);
    redirectWith(response, `/schools/${uai}`, departureNotice(departure, `/schools/${uai}`));
  }
}
