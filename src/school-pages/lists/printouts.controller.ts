import { Controller, Get, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { byLevel, groupBy } from '../../basics';
import type { School } from '../../establishments';
import { sendCsv, valuesOf, type FormBody } from '../../platform';
import { inClassOrder, PupilPasswords, RosterService } from '../../pupils';
import { isLocal, isPresent } from '../../pupils/model';
import { sendPage } from '../pages';
import { ManagedSchool, SchoolGuard } from '../school.guard';
import { filterOf, listQueryOf } from './list-query';

/** A school's pupils, to print or download. */
@Controller('schools/:uai')
@UseGuards(SchoolGuard)
export class PrintoutsController {
  constructor(
    private readonly roster: RosterService,
    private readonly passwords: PupilPasswords,
  ) {}

  @Get('slips')
  async slips(@ManagedSchool() { uai }: School, @Query() query: FormBody, @Res() response: Response): Promise<void> {
    const ids = valuesOf(query?.pupil);
    const filter = query?.class === '' ? { className: '' } : filterOf(listQueryOf(query));
    const found = ids.length
      ? (await this.roster.byIds(uai, ids)).filter(isPresent).sort(inClassOrder)
      : await this.roster.find(uai, filter);
    const pupils = found.filter(isLocal).map((pupil) => ({ ...pupil, password: this.passwords.reveal(pupil) }));
    const classes = [...groupBy(pupils, ({ className }) => className)].map(([name, members]) => ({
      name,
      pupils: members,
    }));
    sendPage(response, 'slips', { classes: byLevel(classes, ({ name }) => name).flat() });
  }

  /** Under the headings that an import reads, so that the file can be corrected and sent back. */
  @Get('pupils.csv')
  async export(
    @ManagedSchool() { uai, entSince }: School,
    @Query() query: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const rows = (await this.roster.find(uai, filterOf(listQueryOf(query)))).map((pupil) => {
      const { login, lastName, firstName, className, firstSignInAt } = pupil;
      const [entLogin, localLogin] = isLocal(pupil) ? ['', login] : [pupil.loginKey ? login : '', ''];
      return [entLogin, lastName, firstName, className, uai, localLogin, firstSignInAt ? 'oui' : 'non'];
    });
    const table = [
      ['login ENT', 'nom', 'prénom', 'classe', 'code RNE', 'identifiant Labomep', 'déjà connecté'],
      ...rows,
    ];
    sendCsv(response, `eleves-${uai}.csv`, entSince ? table : table.map((row) => row.slice(1)));
  }
}
