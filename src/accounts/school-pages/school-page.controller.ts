import { Controller, Get, Query, Res, UseGuards } from '@nestjs/common';
import type { Response } from 'express';
import { fold, groupBy, isLocal, textOf, type EnrolledPupil } from '../../basics';
import type { School } from '../../establishments';
import { noticeOf, redirect, sendCsv, shortened, type FormBody } from '../../platform';
import { PupilPasswords } from '../pupils/pupil-passwords';
import { classNamesOf, inClassOrder, RosterService } from '../pupils/roster.service';
import { WaitingListService } from '../pupils/waiting-list.service';
import { MembershipsService } from '../teachers/membership/memberships.service';
import { ManagedSchool, SchoolGuard } from '../teachers/membership/school.guard';
import { SignedIn, TeacherGuard, type SignedInTeacher } from '../teachers/teacher.guard';
import { sendPage } from './pages';
import { wrongColumnHint } from './wrong-column';

const NOTICES = {
  approved: 'La demande est acceptée : votre collègue en est informé par courriel.',
  declined: 'La demande est refusée.',
  'already-answered': 'Cette demande a déjà reçu une réponse.',
  dismissed: 'L’élève est retiré de l’attente. Il y reviendra s’il essaie de nouveau d’entrer.',
  admitted: 'L’élève est admis : sa page va s’ouvrir toute seule.',
  'not-waiting': 'Cet élève n’est plus en attente.',
  added: 'L’élève est ajouté et peut entrer par l’ENT.',
  removed: 'L’élève est retiré de l’établissement. Vous pouvez le rétablir dans « Départs ».',
  'unused-removed': 'Les comptes inutilisés de cet import sont retirés.',
};

function byClass<Pupil extends EnrolledPupil>(pupils: Pupil[]) {
  return [...groupBy(pupils, ({ className }) => className)].map(([name, members]) => {
    return { name, pupils: members, hasPasswords: members.some(isLocal) };
  });
}

function matching(pupils: EnrolledPupil[], search: string): EnrolledPupil[] {
  const words = fold(search).split(' ').filter(Boolean);
  if (!words.length) return pupils;
  return pupils.filter(({ lastName, firstName, className, login }) => {
    const text = fold(`${lastName} ${firstName} ${className} ${login}`);
    return words.every((word) => text.includes(word));
  });
}

/** A school's pupils, to read, print or download. */
@Controller('schools')
export class SchoolPageController {
  constructor(
    private readonly memberships: MembershipsService,
    private readonly roster: RosterService,
    private readonly waiting: WaitingListService,
    private readonly passwords: PupilPasswords,
  ) {}

  @Get()
  @UseGuards(TeacherGuard)
  async choose(@SignedIn() teacher: SignedInTeacher, @Res() response: Response): Promise<void> {
    const schools = (await this.memberships.schoolsOf(teacher.id)).filter(({ grantedAt }) => grantedAt);
    if (schools.length > 1) sendPage(response, 'schools', { schools });
    else redirect(response, schools[0] ? `/schools/${schools[0].uai}` : '/teacher');
  }

  @Get(':uai')
  @UseGuards(SchoolGuard)
  async page(@ManagedSchool() { uai }: School, @Query() query: FormBody, @Res() response: Response): Promise<void> {
    const [pupils, waiting] = [await this.sorted(uai), await this.waiting.at(uai)];
    const [search, className] = [textOf(query?.search), textOf(query?.class)];
    const inClass = className ? pupils.filter((pupil) => pupil.className === className) : pupils;
    const found = shortened(matching(inClass, search));
    sendPage(response, 'school', {
      notice: noticeOf(NOTICES, query?.done),
      total: pupils.length,
      filter: { search, className, classNames: classNamesOf(pupils) },
      classes: byClass(found.items),
      notShown: found.more,
      applicants: await this.memberships.applicantsAt(uai),
      waiting,
      wrongColumn:
        waiting.length &&
        wrongColumnHint(
          waiting,
          pupils.filter(({ kind }) => kind === 'ent'),
        ),
    });
  }

  @Get(':uai/slips')
  @UseGuards(SchoolGuard)
  async slips(@ManagedSchool() { uai }: School, @Query() query: FormBody, @Res() response: Response): Promise<void> {
    const wanted = (pupil: EnrolledPupil) =>
      isLocal(pupil) &&
      (query?.class === undefined || query.class === pupil.className) &&
      (query?.pupil === undefined || query.pupil === pupil.id);
    const pupils = (await this.sorted(uai))
      .filter(wanted)
      .map((pupil) => ({ ...pupil, password: this.passwords.reveal(pupil) }));
    sendPage(response, 'slips', { classes: byClass(pupils) });
  }

  /** Under the headings that an import reads, so that the file can be corrected and sent back. */
  @Get(':uai/pupils.csv')
  @UseGuards(SchoolGuard)
  async export(@ManagedSchool() { uai, entSince }: School, @Res() response: Response): Promise<void> {
    const rows = (await this.sorted(uai)).map(({ kind, login, lastName, firstName, className, firstSignInAt }) => {
      const [entLogin, localLogin] = kind === 'ent' ? [login, ''] : ['', login];
      return [entLogin, lastName, firstName, className, uai, localLogin, firstSignInAt ? 'oui' : 'non'];
    });
    const table = [
      ['login ENT', 'nom', 'prénom', 'classe', 'code RNE', 'identifiant Labomep', 'déjà connecté'],
      ...rows,
    ];
    sendCsv(response, `eleves-${uai}.csv`, entSince ? table : table.map((row) => row.slice(1)));
  }

  private async sorted(uai: string): Promise<EnrolledPupil[]> {
    return (await this.roster.of(uai)).sort(inClassOrder);
  }
}
