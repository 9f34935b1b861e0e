import { Body, Controller, Get, Param, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { Refusal, textOf, withQuery } from '../../basics';
import { frenchCount, redirectWith, type FormBody } from '../../platform';
import { PUPIL_REFUSALS, PupilEditsService, RepairsService, RosterService } from '../../pupils';
import { isConfirmed, isLocal, isPresent, type Enrolment } from '../../pupils/model';
import { SignedIn, type SignedInTeacher } from '../../teachers';
import { undoable } from '../lists/list-query';
import { sendPage } from '../pages';
import { SchoolGuard, type Address } from '../school.guard';

/** The account to keep is one that can be kept, and then the one used last. */
const claimToStay = (pupil: Enrolment) => (isLocal(pupil) ? 0 : 1 + (pupil.lastSignInAt ?? 0));

/** Two children on one account, and one child on two. */
@Controller('schools/:uai/pupils/:id')
@UseGuards(SchoolGuard)
export class RepairsController {
  constructor(
    private readonly roster: RosterService,
    private readonly repairs: RepairsService,
    private readonly edits: PupilEditsService,
  ) {}

  @Get('split')
  async confirmSplit(@Param() { uai, id }: Address, @Query('entry') entry: unknown, @Res() response: Response) {
    sendPage(response, 'split', { ...(await this.repairs.previewSplit(uai, id, textOf(entry))), entryId: entry });
  }

  @Post('split')
  async split(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const [path, entry] = [`/schools/${uai}/pupils/${id}`, textOf(body?.entry)];
    const fresh = await this.repairs.split(uai, id, entry, teacher.id, Number(body?.results));
    if (!fresh) {
      const warning = 'Rien n’a changé : le nombre de résultats ci-dessous vient d’être actualisé.';
      return redirectWith(response, withQuery(`${path}/split`, { entry }), { warning, status: 409 });
    }
    const notice = `Les deux élèves sont séparés. Voici le compte du second, qui a reçu ${frenchCount(fresh.results, 'résultat', 'résultats')}.`;
    redirectWith(response, `/schools/${uai}/pupils/${fresh.id}`, undoable(notice, fresh.entry, path));
  }

  @Post('distinct')
  async distinguish(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const path = `/schools/${uai}/pupils/${id}`;
    const entry = await this.edits.distinguish(uai, id, textOf(body?.with), teacher.id);
    redirectWith(
      response,
      path,
      undoable('C’est noté : il ne vous sera plus proposé de réunir ces deux comptes.', entry, path),
    );
  }

  @Get('merge')
  async confirmMerge(@Param() { uai, id }: Address, @Query('with') otherId: unknown, @Res() response: Response) {
    const pupils = [await this.roster.require(uai, id), await this.roster.require(uai, textOf(otherId), true)];
    if (!pupils.every(isConfirmed)) throw new Refusal(PUPIL_REFUSALS.NOT_CONFIRMED);
    const results = await this.roster.resultsOf(pupils);
    const [likely] = pupils.filter(isPresent).sort((left, right) => claimToStay(right) - claimToStay(left));
    const accounts = pupils.map((pupil) => ({ ...pupil, results: results.get(pupil.id) ?? 0 }));
    sendPage(response, 'merge', { accounts, likely: likely?.id });
  }

  @Post('merge')
  async merge(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const otherId = textOf(body?.with);
    const [kept, twin] = body?.keep === otherId ? [otherId, id] : [id, otherId];
    const [path, entry] = [`/schools/${uai}/pupils/${kept}`, await this.repairs.merge(uai, twin, kept, teacher.id)];
    redirectWith(
      response,
      path,
      undoable('Les deux comptes n’en font plus qu’un, avec tous les résultats.', entry, path),
    );
  }
}
