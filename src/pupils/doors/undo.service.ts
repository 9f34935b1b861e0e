import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { JournalEntry } from '../journal/journal-entry.entity';
import { changesOf, divisionsSince } from '../journal/journal-reader';
import { JournalService } from '../journal/journal.service';
import {
  accountOf,
  accountsToSort,
  changesAccess,
  isSetAside,
  reverse,
  sidesOf,
  subjectOf,
  type Changes,
  type Enrolment,
  type Obstacles,
} from '../model';
import type { SchoolReader } from '../store/school-reader';
import { SchoolStore } from '../store/school-store';

/** What undoing an entry would do. */
export interface Undoing {
  entry: JournalEntry;
  /** What the entry did to this school. */
  changes: Changes;
  obstacles: Obstacles;
  /** Whether something has changed since, and would be left alone. */
  isPartial: boolean;
  /** Whether anything can still be taken back, and for how many pupils. */
  isPossible: boolean;
  remaining: number;
  /** The other children who worked on an account, and get one among the leavers, with how many results. */
  setAside: { pupil: Enrolment; results: number }[];
}

const NO_OBSTACLES: Obstacles = { pupils: [], divisions: [], mode: false, sharedAccounts: [], unsorted: [] };

/** The details that say what an entry was about, for its undoing to show. */
function detailsOfUndoing({ id, action, details }: JournalEntry, isPartial: boolean): JournalEntry['details'] {
  const { group, switched, renamedFrom, renamedTo } = details;
  const isRenaming = renamedFrom !== undefined && renamedTo !== undefined;
  return {
    undoes: id,
    action: details.action ?? action,
    ...(action === 'entry.undone' && !details.redoes && { redoes: 1 }),
    ...(isPartial && { partial: 1 }),
    ...(switched && { switched }),
    ...(group !== undefined && { group: renamedFrom ?? group }),
    ...(isRenaming && { renamedFrom: renamedTo, renamedTo: renamedFrom }),
  };
}

@Injectable()
export class UndoService {
  constructor(
    private readonly store: SchoolStore,
    private readonly journal: JournalService,
  ) {}

  async preview(uai: string, id: string): Promise<Undoing> {
    return this.plan(await this.store.read(uai), id);
  }

  /** `done` is absent if nothing was undone. With `rest`, what has changed since does not hold back the rest. */
  undo(uai: string, id: string, actor: string, rest = false): Promise<Undoing & { done?: JournalEntry }> {
    return this.store.change(uai, async (school) => {
      const undoing = await this.plan(school, id);
      const { entry, isPartial, isPossible } = undoing;
      if (!isPossible || (isPartial && !rest)) return undoing;
      const done = await school.write({ action: 'entry.undone', actor, details: detailsOfUndoing(entry, isPartial) });
      if (!isPartial) await this.markUndone(school.manager, entry, true);
      return { ...undoing, done };
    });
  }

  /** An undoing that is undone puts its entry back in force, and so on down the chain. */
  private async markUndone(tx: EntityManager, { id, uai, details }: JournalEntry, undone: boolean): Promise<void> {
    await tx.update(JournalEntry, { id }, { undone });
    await tx.update(JournalEntry, { cause: id }, { undone });
    const earlier = details.undoes && !details.partial && (await this.journal.find(uai, String(details.undoes), tx));
    if (earlier) await this.markUndone(tx, earlier, !undone);
  }

  private async plan(school: SchoolReader, id: string): Promise<Undoing> {
    const { draft, manager } = school;
    const entry = await this.journal.require(draft.uai, id, manager);
    const all = await changesOf(manager, entry, await manager.findBy(JournalEntry, { cause: id, undone: false }));
    const changes = { ...all, enrolments: all.enrolments.filter((change) => subjectOf(change).uai === draft.uai) };
    if (entry.undone)
      return {
        entry,
        changes,
        obstacles: NO_OBSTACLES,
        isPartial: false,
        isPossible: false,
        remaining: 0,
        setAside: [],
      };

    await school.readAll();
    const sides = sidesOf(all.enrolments.filter(changesAccess));
    const sorted = accountsToSort(all);
    const accounts = await school.readAccounts([...sides.flatMap((side) => [side.id, accountOf(side)]), ...sorted]);
    await school.readLogins(sides.map(({ loginKey }) => loginKey));
    await school.readWork([...sorted, ...sides.filter(({ mergedInto }) => mergedInto).map((side) => side.id)]);
    const since = await divisionsSince(manager, entry);
    const obstacles = reverse(draft, { at: entry.at, changes: all, divisionsSince: since, accounts });

    const planned = draft.changes;
    const remaining = planned.enrolments.filter((change) => subjectOf(change).uai === draft.uai).length;
    const resultsTo = (account: string) =>
      planned.transfers.filter(({ to }) => to === account).flatMap(({ resultIds }) => resultIds).length;
    const setAside = planned.enrolments.flatMap(({ before, after }) =>
      !before && after && isSetAside(after) && resultsTo(after.id)
        ? { pupil: after, results: resultsTo(after.id) }
        : [],
    );
    return {
      entry,
      changes,
      obstacles,
      isPartial: obstacles.pupils.length > 0 || obstacles.divisions.length > 0 || obstacles.mode,
      isPossible: planned.enrolments.length > 0 || planned.divisions.length > 0 || !!planned.mode,
      remaining,
      setAside,
    };
  }
}
