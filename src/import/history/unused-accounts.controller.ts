import { Controller, Get, Param, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import {
  inClassOrder,
  PupilEditsService,
  RosterService,
  SchoolGuard,
  SignedIn,
  undoState,
  type Address,
  type SignedInTeacher,
} from '../../accounts';
import { pagesIn, redirectWith, shortened } from '../../platform';
import { HistoryService } from './history.service';

const sendPage = pagesIn(__dirname);

/** The way back from an import of the wrong file or column, which leaves hundreds of accounts that nobody can use. */
@Controller('schools/:uai/history/:id/unused')
@UseGuards(SchoolGuard)
export class UnusedAccountsController {
  constructor(
    private readonly history: HistoryService,
    private readonly roster: RosterService,
    private readonly edits: PupilEditsService,
  ) {}

  @Get()
  async page(@Param() { uai, id }: Address, @Res() response: Response): Promise<void> {
    const record = await this.history.require(uai, id);
    const pupils = (await this.roster.unused(uai, record.at)).sort(inClassOrder);
    sendPage(response, 'unused-accounts', { record, pupils: shortened(pupils) });
  }

  @Post()
  async remove(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    const departure = await this.edits.removeUnused(uai, (await this.history.require(uai, id)).at, teacher.id);
    redirectWith(response, `/schools/${uai}`, undoState(departure));
  }
}
