import { Body, Controller, Param, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { isLongerThan, MAX_CLASS_LENGTH, nearClass, Refusal, textOf, tidy } from '../../basics';
import { frenchCount, redirectWith, type FormBody } from '../../platform';
import { ClassesService, PUPIL_REFUSALS, type ClassSummary } from '../../pupils';
import { SignedIn, type SignedInTeacher } from '../../teachers';
import { classPath, NO_CLASS, undoable } from '../lists/list-query';
import { SchoolGuard, type Address } from '../school.guard';

@Controller('schools/:uai/classes/:id')
@UseGuards(SchoolGuard)
export class ClassController {
  constructor(private readonly classes: ClassesService) {}

  /** Never merges: a name that is, or looks like, another class's is pointed out. */
  @Post('rename')
  async rename(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const [{ own, others }, name] = [await this.read(uai, id), tidy(textOf(body?.name))];
    const refuse = (warning: string, mergeWith?: string) =>
      redirectWith(response, classPath(uai, own.name), { warning, mergeWith, status: 422 });
    if (!name || name === NO_CLASS || isLongerThan(name, MAX_CLASS_LENGTH))
      return refuse(`Indiquez un nom d’au plus ${MAX_CLASS_LENGTH} caractères.`);
    const rival = others.includes(name) ? name : nearClass(name, others);
    if (rival)
      return refuse(
        `La classe « ${rival} » existe déjà. Pour réunir les deux, cliquez sur « Fusionner », en bas de la page.`,
        rival,
      );
    const entry = await this.classes.rename(uai, own.name, name, teacher.id);
    const notice = `La classe « ${own.name} » s’appelle maintenant « ${name} ».`;
    redirectWith(response, classPath(uai, name), undoable(notice, entry, classPath(uai, own.name)));
  }

  @Post('merge')
  async merge(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const [{ own, others }, name] = [await this.read(uai, id), textOf(body?.name)];
    if (!others.includes(name)) throw new Refusal(PUPIL_REFUSALS.CLASS_NOT_FOUND);
    const entry = await this.classes.rename(uai, own.name, name, teacher.id);
    const notice = `${frenchCount(own.pupils, 'élève', 'élèves')} de « ${own.name} » ${own.pupils > 1 ? 'ont' : 'a'} rejoint cette classe.`;
    redirectWith(response, classPath(uai, name), undoable(notice, entry, classPath(uai, own.name)));
  }

  private async read(uai: string, id: string): Promise<{ own: ClassSummary; others: string[] }> {
    const classes = (await this.classes.of(uai)).filter(({ name }) => name);
    const own = classes.find((summary) => String(summary.id) === id);
    if (!own) throw new Refusal(PUPIL_REFUSALS.CLASS_NOT_FOUND);
    return { own, others: classes.filter((summary) => summary !== own).map(({ name }) => name) };
  }
}
