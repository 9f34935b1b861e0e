import { Body, Controller, Get, Param, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { idsOf, Refusal, textOf } from '../../basics';
import { redirectWith, sendCsv, shortDateAndTime, shortened, type FormBody } from '../../platform';
import { ArchiveService, inClassOrder, JournalService, PUPIL_REFUSALS, RosterService, UndoService } from '../../pupils';
import { subjectOf } from '../../pupils/model';
import { SignedIn, type SignedInTeacher } from '../../teachers';
import { sendPage } from '../pages';
import { SchoolGuard, type Address } from '../school.guard';
import { EntryAuthors } from './entry-authors';
import { HistoryLines } from './history-lines';
import { differencesIn, labelOf, schoolChangesIn, summaryOf, undoneNotice } from './journal-view';

/** A school's journal, and undoing. */
@Controller('schools/:uai/history')
@UseGuards(SchoolGuard)
export class HistoryController {
  constructor(
    private readonly lines: HistoryLines,
    private readonly journal: JournalService,
    private readonly authors: EntryAuthors,
    private readonly undoing: UndoService,
    private readonly roster: RosterService,
    private readonly archive: ArchiveService,
  ) {}

  @Get()
  async page(@Param('uai') uai: string, @Query() query: FormBody, @Res() response: Response): Promise<void> {
    const [day, from] = [textOf(query?.day), Math.max(0, Math.floor(Number(query?.from)) || 0)];
    const done = query?.done ? await this.journal.find(uai, textOf(query.done)) : null;
    sendPage(response, 'history', {
      ...(await this.lines.of(uai, day, from)),
      isNarrowed: !!(day || from),
      done: done?.action === 'pupils.imported' && !done.undone ? done : null,
      resets: await this.archive.oldResetsOf(uai),
    });
  }

  @Get('deleted.csv')
  async deleted(@Param('uai') uai: string, @Query('at') at: unknown, @Res() response: Response): Promise<void> {
    const lines = await this.archive.linesOf(uai, Number(at) || 0);
    if (!lines.length) throw new Refusal(PUPIL_REFUSALS.ARCHIVE_EXPIRED);
    sendCsv(response, `comptes-supprimes-${uai}.csv`, [
      ['nom', 'prénom', 'classe', 'identifiant Labomep', 'ressource', 'score', 'date'],
      ...lines.map(({ lastName, firstName, className, login, resource = null, score = null, obtainedAt }) => {
        return [
          lastName,
          firstName,
          className,
          login,
          resource,
          score,
          obtainedAt ? shortDateAndTime(obtainedAt) : null,
        ];
      }),
    ]);
  }

  @Get(':id')
  async entry(@Param() { uai, id }: Address, @Res() response: Response): Promise<void> {
    const { entry, changes, obstacles, ...undoing } = await this.undoing.preview(uai, id);
    const present = new Set(idsOf(await this.roster.of(uai)));
    const shown = shortened(changes.enrolments.sort((left, right) => inClassOrder(subjectOf(left), subjectOf(right))));
    const items = shown.items.map((change) => ({
      pupil: subjectOf(change),
      isPresent: present.has(subjectOf(change).id),
      differences: differencesIn(change),
    }));
    sendPage(response, 'history-entry', {
      entry,
      label: labelOf(entry),
      author: (await this.authors.of([entry]))(entry),
      summary: summaryOf(entry),
      changes: { ...shown, items },
      schoolChanges: schoolChangesIn(changes),
      changedSince: shortened(obstacles.pupils.sort(inClassOrder)),
      obstacles,
      ...undoing,
      isRedo: entry.action === 'entry.undone' && !entry.details.redoes,
    });
  }

  /** What cannot be undone whole leads to the entry's page, which says why and offers to undo the rest. */
  @Post(':id/undo')
  async undo(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const history = `/schools/${uai}/history`;
    const { done, isPartial, setAside, obstacles } = await this.undoing.undo(uai, id, teacher.id, !!body?.rest);
    if (!done) {
      const warning = isPartial ? 'Rien n’est encore annulé.' : 'Il n’y a plus rien à annuler.';
      return redirectWith(response, `${history}/${id}`, { warning, status: 409 });
    }
    const back = textOf(body?.back);
    const path = back.startsWith(`/schools/${uai}`) && /^[!-~]+$/.test(back) ? back : history;
    const notice = undoneNotice(done, setAside, obstacles);
    redirectWith(response, path, { undo: { notice, entry: done.id, back: history, redoes: !done.details.redoes } });
  }
}
