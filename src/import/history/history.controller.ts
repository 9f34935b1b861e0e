import { Controller, Get, Param, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { SchoolGuard } from '../../accounts';
import { Refusal } from '../../basics';
import { pagesIn, sendCsv, shortDateAndTime } from '../../platform';
import { IMPORT_REFUSALS } from '../refusals';
import { ArchiveService } from '../reset/archive.service';
import { HistoryService } from './history.service';

const sendPage = pagesIn(__dirname);

@Controller('schools/:uai/history')
@UseGuards(SchoolGuard)
export class HistoryController {
  constructor(
    private readonly history: HistoryService,
    private readonly archive: ArchiveService,
  ) {}

  @Get()
  async page(@Param('uai') uai: string, @Query('done') done: unknown, @Res() response: Response): Promise<void> {
    const events = await this.history.of(uai);
    const imported = events.flatMap((event) => ('record' in event ? event.record : [])).find(({ id }) => id === done);
    sendPage(response, 'history', { events, done: imported, resets: await this.archive.oldResetsOf(uai) });
  }

  @Get('deleted.csv')
  async deleted(@Param('uai') uai: string, @Query('at') at: unknown, @Res() response: Response): Promise<void> {
    const lines = await this.archive.linesOf(uai, Number(at) || 0);
    if (!lines.length) throw new Refusal(IMPORT_REFUSALS.ARCHIVE_EXPIRED);
    sendCsv(response, `comptes-supprimes-${uai}.csv`, [
      ['nom', 'prénom', 'classe', 'identifiant Labomep', 'ressource', 'score', 'date'],
      ...lines.map(({ lastName, firstName, className, login, resource, score, obtainedAt }) => {
        return [
          lastName,
          firstName,
          className,
          login,
          resource ?? null,
          score ?? null,
          obtainedAt ? shortDateAndTime(obtainedAt) : null,
        ];
      }),
    ]);
  }
}
