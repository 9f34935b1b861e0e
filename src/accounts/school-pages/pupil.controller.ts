import { Body, Controller, Get, Param, Post, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { fullName, detailsOf, groupsOf, isLongerThan, MAX_LOGIN_LENGTH, truncate } from '../../basics';
import type { School } from '../../establishments';
import { redirectWith, type FormBody, de } from '../../platform';
import { AdmissionsService } from '../pupils/arrivals/admissions.service';
import { ClassesService } from '../pupils/classes.service';
import { JournalService } from '../pupils/journal/journal.service';
import { isParted, mayHideTwoChildren, RepairsService } from '../pupils/journal/repairs.service';
import { PupilEditsService } from '../pupils/pupil-edits.service';
import { PupilPasswords } from '../pupils/pupil-passwords';
import { RosterService } from '../pupils/store/roster.service';
import { ManagedSchool, SchoolGuard, type Address } from '../teachers/membership/school.guard';
import { TeacherLinksService } from '../teachers/teacher-links.service';
import { SignedIn, type SignedInTeacher } from '../teachers/teacher.guard';
import { differencesIn, labelOf } from './journal-view';
import { sendPage } from './pages';
import { PupilForm } from './pupil-form';
import { classPath, departureNotice, undoable } from './pupil-list';

/** One pupil of a school. */
@Controller('schools/:uai/pupils/:id')
@UseGuards(SchoolGuard)
export class PupilController {
  constructor(
    private readonly roster: RosterService,
    private readonly classes: ClassesService,
    private readonly edits: PupilEditsService,
    private readonly admissions: AdmissionsService,
    private readonly teacherLinks: TeacherLinksService,
    private readonly passwords: PupilPasswords,
    private readonly journal: JournalService,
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
    const authorOf = await this.journal.authorsOf(history.map(({ entry }) => entry));
    sendPage(response, 'pupil', {
      pupil,
      heading: fullName(pupil),
      form: pupil,
      chosenClass: pupil.className,
      groups: groupsOf(pupil),
      twins: await this.repairs.twinsOf(pupil),
      otherLogins: (await this.roster.inState(uai, 'merged')).filter(
        (other) => other.mergedInto === id && other.origin && other.loginKey,
      ),
      history: history.map(({ entry, change }) => ({
        entry,
        label: labelOf(entry),
        author: authorOf(entry),
        differences: differencesIn(change),
        maySplit: !!pupil.loginKey && mayHideTwoChildren(entry, change) && !isParted(entry, history),
      })),
      classNames: await this.classes.names(uai),
      password: this.passwords.reveal(pupil),
      origins: await this.teacherLinks.originsOf(teacher),
      hasLostLogin: !pupil.loginKey,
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
    if (objection) return redirectWith(response, path, objection);
    const entry = await this.edits.edit(uai, id, form, teacher.id);
    redirectWith(response, path, undoable('Les modifications sont enregistrées.', entry, path));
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
      { id: address.id, login, isSameChild: body?.sameChild === login },
      teacher.id,
    );
    if ('waiting' in change)
      return redirectWith(response, path, {
        login,
        chosenOrigin: origin?.id,
        rival: detailsOf(change.waiting),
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
