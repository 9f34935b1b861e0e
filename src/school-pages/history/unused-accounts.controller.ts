import { Controller, Get, Param, Post } from '@nestjs/common';
import type { School } from '../../establishments';
import { redirect, shortened, type Reply } from '../../platform';
import { inClassOrder, JournalService, PupilEditsService, RosterService } from '../../pupils';
import { CurrentTeacher, type SignedInTeacher } from '../../teachers';
import { departureNotice } from '../notices';
import { page } from '../pages';
import { CurrentSchool, ForSchoolTeachers } from '../school.guard';

/** Removes the accounts that an import created and nobody has used, where undoing the whole import would be too much. */
@Controller('schools/:uai/history/:id/unused')
export class UnusedAccountsController {
  constructor(
    private readonly journal: JournalService,
    private readonly roster: RosterService,
    private readonly edits: PupilEditsService,
  ) {}

  @Get()
  @ForSchoolTeachers()
  async show(@CurrentSchool() { uai }: School, @Param('id') id: string): Promise<Reply> {
    const importEntry = await this.journal.require(uai, id);
    const pupils = await this.roster.unusedPupils(uai, importEntry.at);
    return page('unused-accounts', { record: importEntry, pupils: shortened(pupils.sort(inClassOrder)) });
  }

  @Post()
  @ForSchoolTeachers()
  async remove(
    @CurrentSchool() { uai }: School,
    @CurrentTeacher() teacher: SignedInTeacher,
    @Param('id') id: string,
  ): Promise<Reply> {
    const path = `/schools/${uai}`;
    const importEntry = await this.journal.require(uai, id);
    const departure = await this.edits.removeUnused(uai, importEntry.at, teacher.id);
    return redirect(path, departureNotice(departure, path));
  }
}
