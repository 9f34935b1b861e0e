import { Body, Controller, Get, Param, Post, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { nameKey } from '../../basics';
import { errorsOf, hasErrors, noticeOf, redirect, shortened, type FormBody } from '../../platform';
import { PupilEditsService } from '../pupils/pupil-edits.service';
import { PupilPasswords } from '../pupils/pupil-passwords';
import { classNamesOf, RosterService } from '../pupils/roster.service';
import { SchoolGuard } from '../teachers/membership/school.guard';
import { SignedIn, type SignedInTeacher } from '../teachers/teacher.guard';
import { sendPage } from './pages';
import { PupilForm } from './pupil-form';

const RESULTS_SHOWN = 20;
const NAMESAKES_SHOWN = 3;
const NOTICES = {
  added: 'L’élève est ajouté. Remettez-lui son identifiant et son mot de passe.',
  saved: 'Les modifications sont enregistrées.',
  password: 'Le mot de passe est changé : l’ancien ne fonctionne plus.',
};

interface Address {
  uai: string;
  id: string;
}

/** One pupil of a school. */
@Controller('schools/:uai/pupils/:id')
@UseGuards(SchoolGuard)
export class PupilController {
  constructor(
    private readonly roster: RosterService,
    private readonly edits: PupilEditsService,
    private readonly passwords: PupilPasswords,
  ) {}

  @Get()
  page(@Param() address: Address, @Query('done') done: unknown, @Res() response: Response): Promise<void> {
    return this.show(response, address, { notice: noticeOf(NOTICES, done) });
  }

  @Post()
  async edit(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const form = new PupilForm(body);
    const errors = errorsOf(form);
    if (hasErrors(errors)) return this.show(response, { uai, id }, { form, errors }, 422);
    await this.edits.edit(uai, id, form, teacher.id);
    redirect(response, `/schools/${uai}/pupils/${id}?done=saved`);
  }

  @Post('password')
  async resetPassword(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    await this.edits.resetPassword(uai, id, teacher.id);
    redirect(response, `/schools/${uai}/pupils/${id}?done=password`);
  }

  @Get('remove')
  async confirmRemoval(@Param() { uai, id }: Address, @Res() response: Response): Promise<void> {
    const pupil = await this.roster.require(uai, id);
    const results = shortened(await this.roster.resultsAtStake([id]), RESULTS_SHOWN);
    const changed = response.req.method === 'POST';
    sendPage(response, 'remove-pupil', { pupil, results, changed }, { status: changed ? 409 : 200 });
  }

  @Post('remove')
  async remove(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    if (await this.edits.remove(uai, id, Number(body?.results) || 0, teacher.id))
      redirect(response, `/schools/${uai}?done=removed`);
    else await this.confirmRemoval({ uai, id }, response);
  }

  private async show(response: Response, { uai, id }: Address, data: object, status?: number): Promise<void> {
    const pupil = await this.roster.require(uai, id);
    const [pupils, name] = [await this.roster.of(uai), nameKey(pupil)];
    const namesakes = pupils.filter((other) => other.id !== id && nameKey(other) === name).slice(0, NAMESAKES_SHOWN);
    const shown = { pupil, namesakes, classNames: classNamesOf(pupils), password: this.passwords.reveal(pupil) };
    sendPage(response, 'pupil', { ...shown, form: pupil, ...data }, { status });
  }
}
