import { Body, Controller, Get, Param, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { detailsOf, fullName, isLongerThan, MAX_LOGIN_LENGTH, textOf, truncate, type PupilDetails } from '../../basics';
import type { School } from '../../establishments';
import { de, redirectWith, type FormBody } from '../../platform';
import {
  AdmissionsService,
  ClassesService,
  JournalService,
  PupilEditsService,
  PupilPasswords,
  RepairsService,
  RosterService,
  stampOf,
  WaitingListService,
} from '../../pupils';
import { groupsOf } from '../../pupils/model';
import { SignedIn, TeacherLinksService, type SignedInTeacher } from '../../teachers';
import { EntryAuthors } from '../history/entry-authors';
import { differencesIn, labelOf } from '../history/journal-view';
import { classPath, departureNotice, undoable } from '../lists/list-query';
import { sendPage } from '../pages';
import { ManagedSchool, SchoolGuard, type Address } from '../school.guard';
import { PupilForm, shownIn } from './pupil-form';

const FIELD_NAMES: Record<string, string> = { lastName: 'le nom', firstName: 'le prénom', className: 'la classe' };

/** One pupil of a school. */
@Controller('schools/:uai/pupils/:id')
@UseGuards(SchoolGuard)
export class PupilController {
  constructor(
    private readonly roster: RosterService,
    private readonly classes: ClassesService,
    private readonly edits: PupilEditsService,
    private readonly admissions: AdmissionsService,
    private readonly waiting: WaitingListService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly passwords: PupilPasswords,
    private readonly journal: JournalService,
    private readonly authors: EntryAuthors,
    private readonly repairs: RepairsService,
  ) {}

  @Get()
  async page(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    const pupil = await this.roster.require(uai, id);
    const history = await this.journal.ofPupil(uai, id);
    const authorOf = await this.authors.of(history.map(({ entry }) => entry));
    const partable = await this.repairs.splittableIn(pupil, history);
    const merged = (await this.roster.inState(uai, 'merged')).filter(
      (other) => other.mergedInto === id && other.origin,
    );
    const logins = [pupil, ...merged].filter(({ loginKey }) => loginKey).map(({ login }) => login);
    sendPage(response, 'pupil', {
      pupil,
      shown: detailsOf(pupil),
      isWaiting: !!pupil.loginKey && !!(await this.waiting.find(uai, pupil.loginKey)),
      heading: fullName(pupil),
      form: pupil,
      chosenClass: pupil.className,
      groups: groupsOf(pupil),
      twins: await this.repairs.duplicatesOf(pupil),
      logins,
      history: history.map(({ entry, change }) => ({
        entry,
        label: labelOf(entry),
        author: authorOf(entry),
        differences: differencesIn(change),
        maySplit: partable.has(entry),
      })),
      classNames: await this.classes.names(uai),
      password: this.passwords.reveal(pupil),
      origins: await this.teacherLinks.originsOf(teacher),
      hasLostLogin: !logins.length,
    });
  }

  @Post()
  async edit(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const form = new PupilForm(body);
    const objection = form.objection(await this.classes.names(uai), await this.roster.require(uai, id));
    const path = `/schools/${uai}/pupils/${id}`;
    const shown = shownIn(body);
    if (objection) return redirectWith(response, path, { ...objection, ...(shown && { shown }) });
    const { conflicts, entry } = await this.edits.edit(uai, id, { typed: detailsOf(form), shown }, teacher.id);
    if (conflicts.length) {
      const fields = conflicts.map((field) => FIELD_NAMES[field]).join(' et ');
      const typed = conflicts.map((field) => `« ${form[field as keyof PupilDetails]} »`).join(' et ');
      const warning = `Rien n’est enregistré : quelqu’un a modifié ${fields} de cet élève depuis que vous avez ouvert sa fiche. La voici à jour. Vous aviez saisi ${typed}.`;
      return redirectWith(response, path, { warning, status: 409 });
    }
    redirectWith(
      response,
      path,
      undoable(entry ? 'Les modifications sont enregistrées.' : 'Rien n’a été modifié.', entry, path),
    );
  }

  @Post('ask-again')
  async askAgain(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    const [path, entry] = [`/schools/${uai}/pupils/${id}`, await this.edits.askAgain(uai, id, teacher.id)];
    redirectWith(response, path, undoable('La question lui sera reposée à sa prochaine connexion.', entry, path));
  }

  @Post('password')
  async resetPassword(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    await this.edits.resetPassword(uai, id, teacher.id);
    redirectWith(response, `/schools/${uai}/pupils/${id}`, {
      notice: 'Le mot de passe est changé : l’ancien ne fonctionne plus.',
    });
  }

  @Post('login')
  async changeLogin(
    @Param() address: Address,
    @ManagedSchool() school: School,
    @SignedIn() teacher: SignedInTeacher,
    @Body() body: FormBody,
    @Res() response: Response,
  ): Promise<void> {
    const { login } = new PupilForm(body);
    const path = `/schools/${school.uai}/pupils/${address.id}`;
    const refuse = (loginError: string) =>
      redirectWith(response, path, { login: truncate(login, MAX_LOGIN_LENGTH), loginError, status: 422 });
    if (!login || isLongerThan(login, MAX_LOGIN_LENGTH))
      return refuse(`Indiquez un identifiant d’au plus ${MAX_LOGIN_LENGTH} caractères.`);
    const origins = await this.teacherLinks.originsOf(teacher);
    const origin = origins.find(({ id }) => id === body?.origin) ?? origins[0];
    const change = await this.admissions.changeLogin(
      school,
      origin,
      { id: address.id, login, isSameChild: body?.sameChild === login, seen: textOf(body?.seen) },
      teacher.id,
    );
    if ('waiting' in change)
      return redirectWith(response, path, {
        login,
        chosenOrigin: origin?.id,
        rival: { ...detailsOf(change.waiting), seen: stampOf(change.waiting) },
        status: 409,
      });
    if ('holder' in change)
      return refuse(
        `Cet identifiant est celui ${de(fullName(change.holder))}${fullName(change.holder)}. S’il s’agit du même élève, cochez ses deux comptes dans une liste pour les réunir.`,
      );
    const notice = 'L’identifiant est changé : l’élève garde ses résultats, et l’ancien n’ouvre plus son compte ici.';
    redirectWith(response, `/schools/${school.uai}/pupils/${change.id}`, undoable(notice, change.entry, path));
  }

  @Get('remove')
  async confirmRemoval(@Param() { uai, id }: Address, @Res() response: Response): Promise<void> {
    const pupil = await this.roster.require(uai, id);
    sendPage(response, 'remove-pupil', { pupil, results: await this.roster.countAtStake([pupil]) });
  }

  @Post('remove')
  async remove(
    @Param() { uai, id }: Address,
    @SignedIn() teacher: SignedInTeacher,
    @Res() response: Response,
  ): Promise<void> {
    const [pupil] = await this.roster.byIds(uai, [id]);
    const path = pupil ? classPath(uai, pupil.className) : `/schools/${uai}`;
    redirectWith(response, path, departureNotice(await this.edits.remove(uai, [id], teacher.id), path));
  }
}
