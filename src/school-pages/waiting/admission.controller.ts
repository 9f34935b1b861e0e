import { Body, Controller, Get, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { detailsOf, fullName, nearClass, textOf } from '../../basics';
import type { School } from '../../establishments';
import { frenchCount, redirect, redirectWith, type FormBody, type PageState } from '../../platform';
import { AdmissionsService, ClassesService, stampOf, WaitingListService } from '../../pupils';
import { SignedIn, type SignedInTeacher } from '../../teachers';
import { undoable } from '../lists/list-query';
import { sendPage } from '../pages';
import { PupilForm, samePupilQuestion } from '../pupil/pupil-form';
import { ManagedSchool, SchoolGuard } from '../school.guard';

const NOT_WAITING = { warning: 'Cet élève n’est plus en attente.' };
const SOMEONE_ELSE = {
  warning:
    'Rien n’a changé : depuis l’affichage de la page, l’ENT a envoyé un autre nom ou une autre classe sous cet identifiant. Vérifiez qui attend, puis répondez de nouveau.',
  status: 409,
};

const admittedNotice = (pupils: number) =>
  `${frenchCount(pupils, 'élève est admis : sa page va', 'élèves sont admis : leur page va')} s’ouvrir toute seule.`;

@Controller('schools/:uai/waiting')
@UseGuards(SchoolGuard)
export class AdmissionController {
  constructor(
    private readonly waiting: WaitingListService,
    private readonly admissions: AdmissionsService,
    private readonly classes: ClassesService,
  ) {}

  /** The question that an admission raised, which comes with the page's state. */
  @Get()
  async question(@ManagedSchool() { uai }: School, @Res() response: Response): Promise<void> {
    if (response.locals.pageState) sendPage(response, 'admit', { classNames: await this.classes.names(uai) });
    else redirect(response, `/schools/${uai}`);
  }

  /** One click, unless the ENT sent no name, or the school may already have this pupil. */
  @Post()
  async admit(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const path = `/schools/${school.uai}`;
    const entry = await this.waiting.find(school.uai, textOf(body?.key));
    if (!entry) return redirectWith(response, path, NOT_WAITING);
    const seen = textOf(body?.seen) || stampOf(entry);
    if (seen !== stampOf(entry)) return redirectWith(response, path, SOMEONE_ELSE);
    const ask = (state: PageState) => redirectWith(response, `${path}/waiting`, { ...state, key: entry.key, seen });
    const classNames = await this.classes.names(school.uai);
    const className = nearClass(entry.className, classNames) ?? entry.className;
    const form = new PupilForm({ ...entry, className, ...body, login: entry.login });
    // For the same child, names that the ENT did not send are those that the school has.
    const isKnownChild = body?.lastName === undefined && !!form.answer && form.answer !== 'new';
    const objection = school.entSince && !isKnownChild && form.objection(classNames);
    if (objection)
      return ask(body?.lastName === undefined ? { ...objection, errors: {}, answer: form.answer } : objection);

    const admission = await this.admissions.admit(
      school,
      entry.key,
      { ...detailsOf(form), answer: form.answer, seen },
      teacher.id,
    );
    if (admission === 'someone-else') return redirectWith(response, path, SOMEONE_ELSE);
    if (admission === 'gone' || 'unnamed' in admission) return redirectWith(response, path, NOT_WAITING);
    if ('mayBe' in admission) return ask(samePupilQuestion(form, admission.mayBe, school.uai));
    const notice = `${fullName(form) || 'L’élève'} peut entrer : sa page va s’ouvrir toute seule.`;
    redirectWith(response, path, undoable(notice, admission.entry, path));
  }

  @Post('all')
  async admitAll(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const { admitted, inDoubt, entry } = await this.admissions.admitAll(
      school,
      body?.class === undefined ? undefined : textOf(body.class),
      teacher.id,
    );
    const state = admitted ? undoable(admittedNotice(admitted), entry, `/schools/${school.uai}`) : {};
    if (inDoubt)
      state.warning = `${frenchCount(inDoubt, 'élève a peut-être déjà un compte : il reste', 'élèves ont peut-être déjà un compte : ils restent')} en attente, le temps que vous disiez de qui il s’agit.`;
    redirectWith(
      response,
      `/schools/${school.uai}`,
      admitted || inDoubt ? state : { warning: 'Ces élèves ne sont plus en attente.' },
    );
  }

  /** Only the answers that the page showed: one that has changed since is left for the teacher to see. */
  @Post('likely')
  async acceptLikely(
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const path = `/schools/${school.uai}`;
    const seen = textOf(body?.seen).split(' ');
    const { admitted, entry } = await this.admissions.acceptLikely(school, seen, teacher.id);
    const state = admitted ? undoable(admittedNotice(admitted), entry, path) : {};
    if (admitted < seen.length)
      state.warning = `${frenchCount(seen.length - admitted, 'réponse n’a pas été appliquée', 'réponses n’ont pas été appliquées')} : la liste d’attente a changé depuis l’affichage de la page.`;
    redirectWith(response, path, state);
  }

  @Post('dismiss')
  async dismiss(@ManagedSchool() { uai }: School, @Body() body: FormBody, @Res() response: Response): Promise<void> {
    await this.waiting.dismiss(uai, textOf(body?.key));
    redirectWith(response, `/schools/${uai}`, {
      notice: 'L’élève est retiré de l’attente. Il y reviendra s’il essaie de nouveau d’entrer.',
    });
  }
}
