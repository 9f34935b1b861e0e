import { Injectable } from '@nestjs/common';
import { byLevel, schoolYearStart } from '../../basics';
import type { School } from '../../establishments';
import { Database, auditEntriesAt } from '../../platform';
import {
  AdmissionsService,
  ClassesService,
  contestedAccount,
  GroupsService,
  isLastYears,
  RosterService,
  WaitingListService,
} from '../../pupils';
import { isLocal } from '../../pupils/model';
import { MembershipsService, TeachingsService, type Taught, type TaughtKind } from '../../teachers';
import { NO_CLASS } from '../lists/list-query';
import { waitingView } from '../waiting/waiting-view';
import { wrongColumnHint } from '../waiting/wrong-column';

/** A class or a group as a page shows it. `mine` says whether it is the teacher's own. */
export function cardOf<Summary extends { id: number; name: string }>(
  kind: TaughtKind,
  summary: Summary,
  taught: Taught[],
) {
  const mine = taught.find((one) => one.kind === kind && one.id === summary.id);
  const query = new URLSearchParams({ [kind]: summary.name || NO_CLASS }).toString();
  return { ...summary, kind, query, mine, isGroup: kind === 'group' };
}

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
    const classes = (await this.classes.of(uai)).map((summary) => cardOf('class', summary, taught));
    const groups = (await this.groups.of(uai)).map((summary) => cardOf('group', summary, taught));
    const mine = [...classes, ...groups].filter((card) => card.mine);
    const [lastImport] = await auditEntriesAt(this.db.manager, uai, ['pupils.imported'], 1);
    const sum = (figure: 'pupils' | 'signedIn') => classes.reduce((total, summary) => total + summary[figure], 0);
    const [yearStart, isMine] = [schoolYearStart(), mine.length > 0 && !showsAll];
    return {
      heading: isMine ? 'Mes classes' : 'Classes',
      isMine,
      mine,
      levels: byLevel(classes, ({ name }) => name),
      handMadeGroups: groups.filter(({ isHandMade }) => isHandMade),
      otherGroups: groups.filter(({ isHandMade }) => !isHandMade),
      lastYearsGroups: groups.filter(isLastYears).length,
      figures: {
        classes: classes.filter(({ id }) => id).length,
        pupils: sum('pupils'),
        signedIn: sum('signedIn'),
        unseen: sum('pupils') - sum('signedIn'),
      },
      isNewYear: classes.some(({ since }) => since < yearStart) && (lastImport?.at ?? 0) < yearStart,
      applicants: await this.memberships.applicantsAt(uai),
      declined: await this.roster.inState(uai, 'declined'),
      // An import that gave the accounts new logins has explained whoever waited before it.
      ...(await this.whoWaits(school, taught, lastImport?.details.moved ? lastImport.at : 0)),
    };
  }

  private async whoWaits({ uai, autoAdmitOrigin }: School, taught: Taught[], explainedUntil: number) {
    const waiting = await this.waiting.at(uai);
    const verdicts = await this.admissions.verdictsOn(uai, waiting);
    const unknown = waiting.filter((entry) => !contestedAccount(verdicts.get(entry)) && entry.seenAt > explainedUntil);
    const imported = unknown.length ? (await this.roster.of(uai)).filter((pupil) => !isLocal(pupil)) : [];
    const ownClasses = taught.flatMap(({ kind, name }) => (kind === 'class' ? name : []));
    return {
      waiting: waitingView(verdicts, ownClasses, autoAdmitOrigin),
      wrongColumn: wrongColumnHint(unknown, imported),
    };
  }
}
