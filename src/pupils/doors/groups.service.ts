import { Injectable } from '@nestjs/common';
import { groupBy, idsOf, MAX_GROUPS, Refusal, schoolYearStart } from '../../basics';
import { Database } from '../../platform';
import { PUPIL_REFUSALS } from '../refusals';
import type { JournalEntry } from '../journal/journal-entry.entity';
import {
  groupsOf,
  isInUse,
  isPresent,
  joinGroup,
  leaveGroups,
  membersOf,
  putDivision,
  removeGroups,
  type Division,
  type Draft,
} from '../model';
import { Group } from '../store/group.entity';
import { frenchOrder, RosterService } from '../store/roster.service';
import { SchoolStore, type OpenSchool } from '../store/school-store';

export interface GroupSummary extends Group {
  pupils: number;
  /** During this school year. */
  signedIn: number;
}

type Done = Promise<JournalEntry | undefined>;

/** Whether nobody has joined it since the school year began, and no file has named it. */
export const isLastYears = ({ filledAt }: Group) => filledAt < schoolYearStart();

/** A school's groups, and what its teachers do to them. */
@Injectable()
export class GroupsService {
  constructor(
    private readonly db: Database,
    private readonly roster: RosterService,
    private readonly store: SchoolStore,
  ) {}

  /** Those that have a pupil, or that a teacher made. */
  async of(uai: string, manager = this.db.manager): Promise<GroupSummary[]> {
    const groups = await manager.findBy(Group, { uai });
    const pupils = groups.length ? await this.roster.of(uai, manager) : [];
    const members = groupBy(
      pupils.flatMap((pupil) => groupsOf(pupil).map((name) => ({ name, pupil }))),
      ({ name }) => name,
    );
    const yearStart = schoolYearStart();
    return groups
      .map((group) => {
        const own = members.get(group.name) ?? [];
        const signedIn = own.filter(({ pupil }) => (pupil.lastSignInAt ?? 0) >= yearStart).length;
        return { ...group, pupils: own.length, signedIn };
      })
      .filter(({ pupils, isHandMade }) => pupils || isHandMade)
      .sort((left, right) => frenchOrder.compare(left.name, right.name));
  }

  async require(uai: string, id: string, manager = this.db.manager): Promise<Group> {
    const group = /^\d{1,9}$/.test(id) && (await manager.findOneBy(Group, { uai, id: Number(id) }));
    if (!group) throw new Refusal(PUPIL_REFUSALS.GROUP_NOT_FOUND);
    return group;
  }

  /** It is one of its maker's own. Null, with nothing done, if another group has that name. */
  create(uai: string, name: string, ids: string[], actor: string): Promise<JournalEntry | undefined | null> {
    return this.store.change(uai, async (school) => {
      const { draft } = school;
      await school.readAll();
      if (isTaken(draft, name)) return null;
      const teachers = [{ id: actor, isChosen: true }];
      putDivision(draft, null, { kind: 'group', id: null, name, isHandMade: true, teachers });
      changeMembers(draft, name, ids, []);
      return school.write({ action: 'group.created', actor, details: { group: name, absent: 'before' } });
    });
  }

  /**
   * Its members become the `ticked` pupils. With none, it is emptied. If the form says which members it had `shown`, only
   * what the teacher changed is saved, so that a colleague's changes stay.
   */
  setMembers(uai: string, id: string, { ticked, shown }: { ticked: string[]; shown?: string[] }, actor: string): Done {
    return this.store.change(uai, async (school) => {
      const { draft } = school;
      const group = await this.open(school, id);
      const { name } = group;
      if (!ticked.length && !shown) for (const pupil of draft.pupils) draft.set(leaveGroups(pupil, [name]));
      else {
        const members = shown ?? idsOf(membersOf(draft, group));
        const joining = ticked.filter((one) => !members.includes(one));
        const leaving = members.filter((one) => !ticked.includes(one));
        changeMembers(draft, name, joining, leaving);
      }
      const action = membersOf(draft, group).some(isPresent) ? 'group.changed' : 'group.emptied';
      return school.write({ action, actor, details: { group: name } });
    });
  }

  /** Null, with nothing done, if another group has that name. */
  rename(uai: string, id: string, to: string, actor: string): Promise<JournalEntry | undefined | null> {
    return this.store.change(uai, async (school) => {
      const group = await this.open(school, id);
      if (group.name === to) return undefined;
      if (isTaken(school.draft, to)) return null;
      putDivision(school.draft, group, { ...group, name: to });
      const details = { group: to, renamedFrom: group.name, renamedTo: to };
      return school.write({ action: 'group.renamed', actor, details });
    });
  }

  remove(uai: string, id: string, actor: string): Done {
    return this.store.change(uai, async (school) => {
      const group = await this.open(school, id);
      removeGroups(school.draft, [group]);
      return school.write({ action: 'group.removed', actor, details: { group: group.name, absent: 'after' } });
    });
  }

  clearLastYears(uai: string, actor: string): Done {
    return this.store.change(uai, async (school) => {
      const { draft } = school;
      await school.readAll();
      const old = (await school.manager.findBy(Group, { uai })).filter(isLastYears);
      removeGroups(
        draft,
        old.flatMap(({ name }) => draft.division('group', name) ?? []),
      );
      return school.write({ action: 'groups.cleared', actor });
    });
  }

  private async open(school: OpenSchool, id: string): Promise<Division> {
    const { name } = await this.require(school.draft.uai, id, school.manager);
    await school.readAll();
    return school.draft.division('group', name) as Division;
  }
}

/** A group that a source made and has since emptied gives its name up. */
function isTaken(school: Draft, name: string): boolean {
  const group = school.division('group', name);
  return !!group && isInUse(school, group);
}

/** Leavers are not on the page where members are ticked, so they stay as they are. */
function changeMembers(school: Draft, name: string, joining: string[], leaving: string[]): void {
  const presentAmong = (ids: string[]) => ids.flatMap((id) => school.pupil(id) ?? []).filter(isPresent);
  for (const pupil of presentAmong(leaving)) school.set(leaveGroups(pupil, [name]));
  for (const pupil of presentAmong(joining)) {
    if (school.set(joinGroup(pupil, name)).chosenGroups.length > MAX_GROUPS)
      throw new Refusal(PUPIL_REFUSALS.TOO_MANY_GROUPS);
  }
}
