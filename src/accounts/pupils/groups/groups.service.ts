import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import {
  groupBy,
  groupsOf,
  isPresent,
  MAX_GROUPS,
  Refusal,
  schoolYearStart,
  type EnrolledPupil,
} from '../../../basics';
import { SchoolsService } from '../../../establishments';
import { Database } from '../../../platform';
import { ACCOUNT_REFUSALS } from '../../refusals';
import type { JournalEntry } from '../journal/journal-entry.entity';
import type { Deed } from '../journal/journal-writer';
import { ChangeList } from '../store/change-list';
import { EnrolmentStore } from '../store/enrolment-store';
import { frenchOrder, RosterService } from '../store/roster.service';
import { joinGroup, leaveGroups, renameGroup } from '../store/transitions';
import { Group } from './group.entity';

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
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly store: EnrolmentStore,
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
    if (!group) throw new Refusal(ACCOUNT_REFUSALS.GROUP_NOT_FOUND);
    return group;
  }

  /** Null, with nothing done, if another group has that name. */
  create(uai: string, name: string, ids: string[], actor: string): Promise<JournalEntry | undefined | null> {
    return this.schools.whileLocked(uai, async (tx) => {
      if (!(await this.freeName(tx, uai, name))) return null;
      await tx.insert(Group, { uai, name, isHandMade: true, filledAt: Date.now() });
      const details = { group: name, absent: 'before' };
      return this.change(tx, { uai, action: 'group.created', actor, details }, withMembers(name, ids));
    });
  }

  /** Its members become these pupils. With none, it is emptied. */
  setMembers(uai: string, id: string, ids: string[], actor: string): Done {
    return this.schools.whileLocked(uai, async (tx) => {
      const { name } = await this.require(uai, id, tx);
      const deed = {
        uai,
        action: ids.length ? 'group.changed' : 'group.emptied',
        actor,
        details: { group: name },
      } as const;
      return this.change(tx, deed, ids.length ? withMembers(name, ids) : (pupil) => leaveGroups(pupil, [name]));
    });
  }

  /** Null, with nothing done, if another group has that name. */
  rename(uai: string, id: string, to: string, actor: string): Promise<JournalEntry | undefined | null> {
    return this.schools.whileLocked(uai, async (tx) => {
      const group = await this.require(uai, id, tx);
      if (group.name === to) return undefined;
      if (!(await this.freeName(tx, uai, to))) return null;
      await tx.update(Group, { id: group.id }, { name: to });
      const details = { group: to, renamedFrom: group.name, renamedTo: to };
      return this.change(tx, { uai, action: 'group.renamed', actor, details }, (pupil) =>
        renameGroup(pupil, group.name, to),
      );
    });
  }

  remove(uai: string, id: string, actor: string): Done {
    return this.schools.whileLocked(uai, async (tx) => {
      const group = await this.require(uai, id, tx);
      const details = { group: group.name, absent: 'after' };
      return this.removeAll(tx, [group], { uai, action: 'group.removed', actor, details });
    });
  }

  clearLastYears(uai: string, actor: string): Done {
    return this.schools.whileLocked(uai, async (tx) => {
      const groups = (await tx.findBy(Group, { uai })).filter(isLastYears);
      return this.removeAll(tx, groups, { uai, action: 'groups.cleared', actor });
    });
  }

  /**
   * What undoing an entry does to the group itself, before the store applies the `list` that takes its members back. It
   * leaves no group behind that the entry made, and a renamed one keeps its id. Returns the details of the undoing.
   */
  async takeBack(
    tx: EntityManager,
    { uai, details }: JournalEntry,
    list: ChangeList,
  ): Promise<JournalEntry['details']> {
    const { group, absent, renamedFrom, renamedTo } = details;
    if (group === undefined) return {};
    const name = String(group);
    const isInUse = (await this.roster.all(uai, tx)).some((pupil) => groupsOf(list.latest(pupil)).includes(name));
    if (!isInUse && absent === 'before') await tx.delete(Group, { uai, name });
    if (renamedFrom === undefined || renamedTo === undefined)
      return { group, ...(absent && { absent: absent === 'before' ? 'after' : 'before' }) };
    if (!isInUse && (await this.freeName(tx, uai, String(renamedFrom))))
      await tx.update(Group, { uai, name }, { name: String(renamedFrom) });
    return { group: renamedFrom, renamedFrom: renamedTo, renamedTo: renamedFrom };
  }

  /** A group that a source made and has since emptied gives its name up. */
  private async freeName(tx: EntityManager, uai: string, name: string): Promise<boolean> {
    if ((await this.of(uai, tx)).some((group) => group.name === name)) return false;
    await tx.delete(Group, { uai, name });
    return true;
  }

  private async removeAll(tx: EntityManager, groups: Group[], deed: Deed): Done {
    const names = groups.map(({ name }) => name);
    const entry = await this.change(tx, deed, (pupil) => leaveGroups(pupil, names));
    await tx.delete(Group, { id: In(groups.map(({ id }) => id)) });
    return entry;
  }

  private async change(tx: EntityManager, deed: Deed, transition: (pupil: EnrolledPupil) => EnrolledPupil): Done {
    const pupils = await this.roster.all(deed.uai, tx);
    const list = new ChangeList(pupils);
    for (const pupil of pupils) list.set(transition(pupil));
    return this.store.apply(tx, deed, list);
  }
}

/** Leavers are not on the page where members are ticked, so they stay as they are. */
function withMembers(name: string, ids: string[]) {
  const members = new Set(ids);
  return (pupil: EnrolledPupil) => {
    if (!isPresent(pupil)) return pupil;
    const after = members.has(pupil.id) ? joinGroup(pupil, name) : leaveGroups(pupil, [name]);
    if (after.chosenGroups.length > MAX_GROUPS) throw new Refusal(ACCOUNT_REFUSALS.TOO_MANY_GROUPS);
    return after;
  };
}
