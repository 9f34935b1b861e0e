import { Body, Controller, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { idsOf, withQuery } from '../../basics';
import type { School } from '../../establishments';
import { frenchCount, redirect, redirectWith, valuesOf, type FormBody, type PageState } from '../../platform';
import { ClassesService, PupilEditsService, RosterService } from '../../pupils';
import { SignedIn, type SignedInTeacher } from '../../teachers';
import { ClassChoice } from '../pupil/class-choice';
import { ManagedSchool, SchoolGuard } from '../school.guard';
import {
  departureNotice,
  filterOf,
  keptTicks,
  listPath,
  listQueryOf,
  MAX_TICKS_KEPT,
  NO_CLASS,
  undoable,
  type ListQuery,
} from './list-query';

interface Selection {
  uai: string;
  ids: string[];
  query: ListQuery;
  /** What puts the ticks back, when the page must be shown again. */
  ticks: PageState;
  actor: string;
}

/** What a teacher does to the pupils that they ticked. They come back to the same list. */
@Controller('schools/:uai/selection')
@UseGuards(SchoolGuard)
export class SelectionController {
  constructor(
    private readonly roster: RosterService,
    private readonly classes: ClassesService,
    private readonly edits: PupilEditsService,
  ) {}

  @Post()
  async act(
    @ManagedSchool() { uai }: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const [query, ticked] = [listQueryOf(body), new Set(valuesOf(body?.pupil))];
    const listed = idsOf(await this.roster.find(uai, filterOf(query)));
    // The pages of version 1.1.0 sent `all`. It never overrides a tick.
    const ids = body?.all && !ticked.size ? listed : [...ticked];
    const unticked = ids === listed ? [] : listed.filter((id) => !ticked.has(id));
    const back = (state: PageState) => redirectWith(response, listPath(uai, query), state);
    if (!ids.length) return back({ warning: 'Cochez d’abord des élèves.' });

    const selection = {
      uai,
      ids,
      query,
      actor: teacher.id,
      ticks:
        ids.length > MAX_TICKS_KEPT && unticked.length <= MAX_TICKS_KEPT
          ? { allTicked: true, unticked }
          : { ticked: keptTicks(ids) },
    };
    if (body?.do === 'move') return back(await this.move(selection, new ClassChoice(body)));
    if (body?.do === 'leave') return back(await this.leave(selection, !!body.most));
    if (body?.do === 'merge') {
      const [one = '', other = ''] = ids;
      if (ids.length !== 2) return back({ ...selection.ticks, warning: 'Cochez les deux comptes du même élève.' });
      return redirect(response, withQuery(`/schools/${uai}/pupils/${encodeURIComponent(one)}/merge`, { with: other }));
    }
    if (!unticked.length) return redirect(response, withQuery(`/schools/${uai}/slips`, { ...query }));
    if (ids.length > MAX_TICKS_KEPT)
      return back({ warning: `Imprimez au plus ${MAX_TICKS_KEPT} élèves cochés à la fois, ou toute une classe.` });
    redirect(
      response,
      `/schools/${uai}/slips?${new URLSearchParams(ids.map((id): [string, string] => ['pupil', id])).toString()}`,
    );
  }

  private async move({ uai, ids, query, ticks, actor }: Selection, choice: ClassChoice): Promise<PageState> {
    if (!choice.name && choice.className !== NO_CLASS)
      return { ...ticks, warning: 'Choisissez la classe où les déplacer.' };
    const objection = choice.objection(await this.classes.names(uai));
    if (objection) return { ...ticks, ...objection };
    const entry = await this.edits.move(uai, ids, choice.name, actor);
    const place = choice.name ? `en ${choice.name}` : 'sans classe';
    if (!entry) return { warning: `Personne n’a été déplacé : les élèves cochés sont déjà ${place}.` };
    const notice = `${frenchCount(entry.count, 'élève est', 'élèves sont')} maintenant ${place}.`;
    return undoable(notice, entry, listPath(uai, query));
  }

  private async leave({ uai, ids, query, ticks, actor }: Selection, isConfirmed: boolean): Promise<PageState> {
    const total = (await this.classes.of(uai)).reduce((sum, { pupils }) => sum + pupils, 0);
    if (ids.length > 1 && ids.length > total / 2 && !isConfirmed)
      return { ...ticks, mostLeave: ids.length, status: 409 };
    return departureNotice(await this.edits.remove(uai, ids, actor), listPath(uai, query));
  }
}
