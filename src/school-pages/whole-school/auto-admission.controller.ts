import { Body, Controller, Get, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { normaliseUai, serves, textOf } from '../../basics';
import { OriginsService, type Origin, type School } from '../../establishments';
import { redirectWith, type FormBody, type PageState } from '../../platform';
import { WaitingListService } from '../../pupils';
import { SignedIn, TeacherLinksService, type SignedInTeacher } from '../../teachers';
import { sendPage } from '../pages';
import { ManagedSchool, SchoolGuard } from '../school.guard';
import { AutoAdmissionSwitch } from './auto-admission-switch';

@Controller('schools/:uai/auto-admission')
@UseGuards(SchoolGuard)
export class AutoAdmissionController {
  constructor(
    private readonly admission: AutoAdmissionSwitch,
    private readonly origins: OriginsService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly waiting: WaitingListService,
  ) {}

  @Get()
  async page(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    sendPage(response, 'auto-admission', {
      current: school.autoAdmitOrigin && (await this.origins.require(school.autoAdmitOrigin)),
      origins: (await this.originsFor(school.uai, teacher)).filter((origin) => serves(origin, school.uai)),
      hasEntPupils: !!school.entSince,
      losses: await this.admission.losses(school),
      // What the ENT says of the teacher is the best sign of what it will say of pupils.
      isUnlikely: teacher.ent && (!teacher.ent.role || !teacher.ent.uais.length),
    });
  }

  @Post()
  async set(
    @ManagedSchool() { uai }: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    if (body?.turn === 'off') {
      await this.admission.turnOff(uai, teacher.id);
      return redirectWith(response, `/schools/${uai}`, {
        notice: 'L’admission automatique est désactivée. Les élèves déjà admis restent.',
      });
    }
    const again = (state: PageState) => redirectWith(response, `/schools/${uai}/auto-admission`, state);
    const origin = (await this.originsFor(uai, teacher)).find(({ id }) => id === body?.origin);
    if (!origin) return again({ status: 403 });
    const isConfirmed = normaliseUai(textOf(body?.confirmUai)) === uai;
    const agreed = isConfirmed ? { pupils: Number(body?.pupils), results: Number(body?.results) } : undefined;
    if (!(await this.admission.turnOn(uai, origin, teacher.id, agreed)))
      return redirectWith(response, `/schools/${uai}`, {
        notice: 'L’admission automatique est activée : vos élèves peuvent entrer par l’ENT.',
      });
    again(
      isConfirmed
        ? { warning: 'Rien n’a changé : les chiffres ci-dessous viennent d’être actualisés.', status: 409 }
        : { uaiError: `Pour confirmer, recopiez exactement le code ${uai}.`, status: 422 },
    );
  }

  /** The origins that pupils wait from, then the teacher's own. */
  private async originsFor(uai: string, teacher: SignedInTeacher): Promise<Origin[]> {
    const waitedFrom = (await this.waiting.at(uai)).flatMap(({ origin, isPupil, isUnplaced }) =>
      isPupil && !isUnplaced ? origin : [],
    );
    const own = (await this.teacherLinks.originsOf(teacher)).map(({ id }) => id);
    return Promise.all([...new Set([...waitedFrom, ...own])].map((id) => this.origins.require(id)));
  }
}
