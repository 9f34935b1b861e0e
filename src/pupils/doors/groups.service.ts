import { Injectable } from '@nestjs/common';
import { groupBy, idsOf, MAX_GROUPS, Refusal, schoolYearStart } from '../../basics';
import { Database } from '../../platform';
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
  type Enrolment,
} from '../model';
import { frenchOrder } from '../pupil-order';
import { PUPIL_REFUSALS } from '../refusals';
import { Group } from '../store/group.entity';
import { RosterService } from '../store/roster.service';
import { SchoolStore, type LockedSchool } from '../store/school-store';

export interface GroupSummary extends Group {
  pupils: number;
  /** How many of its pupils have signed in during this school year. */
  signedIn: number;
}

interface MembersChange {
  /** The ids of the pupils who are to be in the group. */
  ticked: string[];
  /** The ids of those who were in it when the form was shown. */
  shown?: string[];
}

const GROUP_ID = /^\d{1,9}$/;

/** Whether nobody has joined the group since the school year began, and no file has named it. */
export const isFromLastYear = ({ filledAt }: Group) => filledAt < schoolYearStart();

/** The name of a group that a file or the ENT made, and has since emptied, is free. */
function isNameTaken(draft: Draft, name: string): boolean {
  const group = draft.division('group', name);
  return !!group && isInUse(draft, group);
}

/** Leavers are not on the page where members are ticked, so their groups stay as they are. */
function presentPupilsAmong(draft: Draft, ids: string[]): Enrolment[] {
  const pupils = ids.map((id) => draft.pupil(id)).filter((pupil) => pupil !== undefined);
  return pupils.filter(isPresent);
}

function addMembers(draft: Draft, name: string, ids: string[]): void {
  for (const pupil of presentPupilsAmong(draft, ids)) {
    const member = draft.set(joinGroup(pupil, name));
    if (member.chosenGroups.length > MAX_GROUPS) throw new Refusal(PUPIL_REFUSALS.TOO_MANY_GROUPS);
  }
}

function removeMembers(draft: Draft, name: string, pupils: Enrolment[]): void {
  for (const pupil of pupils) {
    draft.set(leaveGroups(pupil, [name]));
  }
}

/** Only what the teacher changed in the form is applied, so that what a colleague has changed meanwhile stays. */
function changeMembers(draft: Draft, group: Division, { ticked, shown }: MembersChange): void {
  const formerIds = shown ?? idsOf(membersOf(draft, group));
  const leavingIds = formerIds.filter((id) => !ticked.includes(id));
  const joiningIds = ticked.filter((id) => !formerIds.includes(id));
  removeMembers(draft, group.name, presentPupilsAmong(draft, leavingIds));
  addMembers(draft, group.name, joiningIds);
}

/** A school's groups, and what its teachers do to them. A change returns its entry, unless there was nothing to do. */
@Injectable()
export class GroupsService {
  constructor(
    private readonly db: Database,
    private readonly roster: RosterService,
    private readonly store: SchoolStore,
  ) {}

  /** The groups that have a pupil or that a teacher made, by name. */
  async summariesOf(uai: string, manager = this.db.manager): Promise<GroupSummary[]> {
    const groups = await manager.findBy(Group, { uai });
    if (!groups.length) return [];
    const pupils = await this.roster.presentPupils(uai, manager);
    const places = pupils.flatMap((pupil) => groupsOf(pupil).map((name) => ({ name, pupil })));
    const placesByGroup = groupBy(places, ({ name }) => name);

    const yearStart = schoolYearStart();
    const summaries = groups.map((group) => {
      const members = placesByGroup.get(group.name) ?? [];
      const signedIn = members.filter(({ pupil }) => (pupil.lastSignInAt ?? 0) >= yearStart);
      return { ...group, pupils: members.length, signedIn: signedIn.length };
    });
    return summaries
      .filter((summary) => summary.pupils > 0 || summary.isHandMade)
      .sort((left, right) => frenchOrder.compare(left.name, right.name));
  }

  /** `id` comes from an address, and may be any text. */
  async require(uai: string, id: string, manager = this.db.manager): Promise<Group> {
    const group = GROUP_ID.test(id) ? await manager.findOneBy(Group, { uai, id: Number(id) }) : null;
    if (!group) throw new Refusal(PUPIL_REFUSALS.GROUP_NOT_FOUND);
    return group;
  }

  /** The group becomes one of the teacher's own. Returns null, and changes nothing, if another group has that name. */
  create(uai: string, name: string, pupilIds: string[], actor: string): Promise<JournalEntry | undefined | null> {
    return this.store.change(uai, async (school) => {
      const { draft } = school;
      await school.readPupilsAndDivisions();
      if (isNameTaken(draft, name)) return null;
      const teachers = [{ id: actor, isChosen: true }];
      putDivision(draft, null, { kind: 'group', id: null, name, isHandMade: true, teachers });
      addMembers(draft, name, pupilIds);
      return school.write({ action: 'group.created', actor, details: { group: name, absent: 'before' } });
    });
  }

  /** A form with nobody `ticked` and no `shown` empties the group, leavers included. */
  setMembers(uai: string, id: string, form: MembersChange, actor: string): Promise<JournalEntry | undefined> {
    return this.store.change(uai, async (school) => {
      const { draft } = school;
      const group = await this.readGroup(school, id);
      const emptiesGroup = !form.ticked.length && !form.shown;
      if (emptiesGroup) removeMembers(draft, group.name, draft.pupils);
      else changeMembers(draft, group, form);
      const action = membersOf(draft, group).some(isPresent) ? 'group.changed' : 'group.emptied';
      return school.write({ action, actor, details: { group: group.name } });
    });
  }

  /** Returns null, and changes nothing, if another group has that name. */
  rename(uai: string, id: string, newName: string, actor: string): Promise<JournalEntry | undefined | null> {
    return this.store.change(uai, async (school) => {
      const group = await this.readGroup(school, id);
      if (group.name === newName) return undefined;
      if (isNameTaken(school.draft, newName)) return null;
      putDivision(school.draft, group, { ...group, name: newName });
      const details = { group: newName, renamedFrom: group.name, renamedTo: newName };
      return school.write({ action: 'group.renamed', actor, details });
    });
  }

  remove(uai: string, id: string, actor: string): Promise<JournalEntry | undefined> {
    return this.store.change(uai, async (school) => {
      const group = await this.readGroup(school, id);
      removeGroups(school.draft, [group]);
      return school.write({ action: 'group.removed', actor, details: { group: group.name, absent: 'after' } });
    });
  }

  /** Removes the groups that nobody has joined, and no file has named, since the school year began. */
  clearLastYears(uai: string, actor: string): Promise<JournalEntry | undefined> {
    return this.store.change(uai, async (school) => {
      const { draft } = school;
      await school.readPupilsAndDivisions();
      const groups = await school.manager.findBy(Group, { uai });
      const oldGroups = groups
        .filter(isFromLastYear)
        .map(({ name }) => draft.division('group', name))
        .filter((group) => group !== undefined);
      removeGroups(draft, oldGroups);
      return school.write({ action: 'groups.cleared', actor });
    });
  }

  /** Reads the whole school into the draft, and returns this group as the draft has it. */
  private async readGroup(school: LockedSchool, id: string): Promise<Division> {
    const { name } = await this.require(school.draft.uai, id, school.manager);
    await school.readPupilsAndDivisions();
    return school.draft.division('group', name) as Division;
  }
}
