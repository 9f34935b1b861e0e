import { Injectable } from '@nestjs/common';
import { byLevel, schoolYearStart } from '../../basics';
import type { School } from '../../establishments';
import { auditEntriesAt, Database } from '../../platform';
import {
  AdmissionsService,
  ClassesService,
  contestedAccount,
  GroupsService,
  isFromLastYear,
  RosterService,
  WaitingListService,
  type ClassSummary,
} from '../../pupils';
import { isLocal } from '../../pupils/model';
import { MembershipsService, namesTaught, TeachingsService } from '../../teachers';
import { waitingView } from '../waiting/waiting-view';
import { wrongColumnHint } from '../waiting/wrong-column';
import { cardOf } from './division-card';

/** What a school's page shows: who needs an answer, then the teacher's own classes or the whole school's. */
@Injectable()
export class SchoolOverview {
  constructor(
    private readonly db: Database,
    private readonly memberships: MembershipsService,
    private readonly roster: RosterService,
    private readonly classes: ClassesService,
    private readonly groups: GroupsService,
    private readonly teachings: TeachingsService,
    private readonly waiting: WaitingListService,
    private readonly admissions: AdmissionsService,
  ) {}

  async of(school: School, teacherId: string, showsAll: boolean) {
    const { uai } = school;
    const taught = await this.teachings.at(teacherId, uai);
    const classes = (await this.classes.summariesOf(uai)).map((summary) => cardOf('class', summary, taught));
    const groups = (await this.groups.summariesOf(uai)).map((summary) => cardOf('group', summary, taught));
    const mine = [...classes, ...groups].filter((card) => card.mine);
    const isMine = mine.length > 0 && !showsAll;

    const [lastImport] = await auditEntriesAt(this.db.manager, uai, ['pupils.imported'], 1);
    const yearStart = schoolYearStart();
    const hasImportedThisYear = (lastImport?.at ?? 0) >= yearStart;
    const loginsChangedAt = lastImport?.details.moved ? lastImport.at : 0;
    return {
      heading: isMine ? 'Mes classes' : 'Classes',
      isMine,
      mine,
      levels: byLevel(classes, ({ name }) => name),
      handMadeGroups: groups.filter(({ isHandMade }) => isHandMade),
      otherGroups: groups.filter(({ isHandMade }) => !isHandMade),
      lastYearsGroups: groups.filter(isFromLastYear).length,
      figures: figuresOf(classes),
      isNewYear: !hasImportedThisYear && classes.some(({ since }) => since < yearStart),
      applicants: await this.memberships.applicantsAt(uai),
      declined: await this.roster.enrolmentsInState(uai, 'declined'),
      ...(await this.whoWaits(school, namesTaught(taught, 'class'), loginsChangedAt)),
    };
  }

  private async whoWaits({ uai, autoAdmitOrigin }: School, ownClasses: string[], loginsChangedAt: number) {
    const waiting = await this.waiting.waitingAt(uai);
    const verdicts = await this.admissions.verdictsOn(uai, waiting);
    // Whoever came before an import changed the logins says nothing about the logins that the school has now.
    const unknown = waiting.filter((pupil) => !contestedAccount(verdicts.get(pupil)) && pupil.seenAt > loginsChangedAt);
    const roster = unknown.length ? await this.roster.presentPupils(uai) : [];
    const entPupils = roster.filter((pupil) => !isLocal(pupil));
    return {
      waiting: waitingView(verdicts, ownClasses, autoAdmitOrigin),
      wrongColumn: wrongColumnHint(unknown, entPupils),
    };
  }
}

function figuresOf(classes: ClassSummary[]) {
  const pupils = classes.reduce((total, summary) => total + summary.pupils, 0);
  const signedIn = classes.reduce((total, summary) => total + summary.signedIn, 0);
  // The pupils who have no class are summed up under no id.
  return { classes: classes.filter(({ id }) => id).length, pupils, signedIn, unseen: pupils - signedIn };
}
