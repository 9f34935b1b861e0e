import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { groupBy, isConfirmed, isPresent, type EnrolledPupil } from '../../../basics';
import { SchoolsService } from '../../../establishments';
import { Database } from '../../../platform';
import { SessionsService } from '../../../sessions';
import { GroupsService } from '../groups/groups.service';
import { followMode } from '../school-mode';
import { ChangeList, subjectOf, type Change, type ResultMove } from '../store/change-list';
import { EnrolmentStore } from '../store/enrolment-store';
import { accountOf, enrolmentsOf } from '../store/logins';
import { countResults, otherSchoolsEnrolments } from '../store/pupil-queries';
import { RosterService } from '../store/roster.service';
import { JournalEntry } from './journal-entry.entity';
import { JournalService } from './journal.service';
import { changesIdentity, reverse } from './reversal';

/** What undoing an entry would do. */
export interface Undoing {
  entry: JournalEntry;
  changes: Change[];
  /** The pupils whom it must leave alone, as they are now. */
  changedSince: EnrolledPupil[];
  /** How many it can still take back. */
  remaining: number;
  list: ChangeList;
}

/** Where undoing makes two accounts one again, the one that goes hands over all its results, later ones included. */
function reunionsIn(action: string, changes: Change[]): ResultMove[] {
  const parted = action === 'pupil.split' ? changes.find(({ before, after }) => before && after)?.after : undefined;
  return changes.flatMap(({ before, after }) => {
    const to = before ? !after?.mergedInto && before.mergedInto : parted?.id;
    return after && to ? { from: after.id, to } : [];
  });
}

@Injectable()
export class UndoService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly store: EnrolmentStore,
    private readonly journal: JournalService,
    private readonly groups: GroupsService,
    private readonly sessions: SessionsService,
  ) {}

  preview(uai: string, id: string): Promise<Undoing> {
    return this.plan(this.db.manager, uai, id);
  }

  /** `done` is absent if nothing was undone. With `rest`, pupils who have changed since do not hold back the others. */
  undo(uai: string, id: string, actor: string, rest = false): Promise<Undoing & { done?: JournalEntry }> {
    return this.schools.whileLocked(uai, async (tx) => {
      const undoing = await this.plan(tx, uai, id, true);
      const { entry, changedSince, remaining, list } = undoing;
      if (!remaining || (changedSince.length && !rest)) return undoing;

      const { changes } = list;
      const { action = entry.action, switched, renamedFrom, renamedTo } = entry.details;
      const isWhole = !changedSince.length;
      const renaming = isWhole && (await this.renameBack(tx, entry, changes.length));
      const details = {
        undoes: entry.id,
        action,
        ...(entry.action === 'entry.undone' && !entry.details.redoes && { redoes: 1 }),
        ...(await this.groups.takeBack(tx, entry, list)),
        ...(!isWhole && { partial: 1 }),
        ...(switched && { switched }),
        ...(renaming && renamedFrom && renamedTo && { renamedFrom: renamedTo, renamedTo: renamedFrom }),
      };
      const done = await this.store.apply(tx, { uai, action: 'entry.undone', actor, details }, list);
      if (isWhole) await this.markUndone(tx, entry, true);

      const back = changes.flatMap(({ before, after }) =>
        after && isPresent(after) && !(before && isPresent(before)) ? after : [],
      );
      await followMode(tx, this.schools, uai, back, !!switched);
      // Whoever was let in under the name that is taken back is let out.
      await this.sessions.endAllOf(
        tx,
        changes.flatMap((change) =>
          change.before?.state === 'enrolled' && changesIdentity(change) ? change.before.id : [],
        ),
      );
      return { ...undoing, done };
    });
  }

  /** An undoing that is undone puts its entry back in force, and so on down the chain. */
  private async markUndone(tx: EntityManager, { id, uai, details }: JournalEntry, undone: boolean): Promise<void> {
    await tx.update(JournalEntry, { id }, { undone });
    const earlier = details.undoes && !details.partial && (await this.journal.find(uai, String(details.undoes), tx));
    if (earlier) await this.markUndone(tx, earlier, !undone);
  }

  private async plan(manager: EntityManager, uai: string, id: string, locks = false): Promise<Undoing> {
    const entry = await this.journal.require(uai, id, manager);
    const changes = await this.journal.changesOf(entry, manager);
    if (entry.undone) return { entry, changes, changedSince: [], remaining: 0, list: new ChangeList() };

    // Only a change of account, of login or of merging depends on other schools.
    const reaching = changes.filter(
      ({ before, after }) =>
        (['id', 'loginKey', 'mergedInto'] as const).some((field) => before?.[field] !== after?.[field]) ||
        before?.state !== after?.state,
    );
    const sides = reaching.flatMap(({ before, after }) => [before ?? [], after ?? []].flat());
    const accounts = [...new Set(sides.flatMap((side) => [side.id, accountOf(side)]))];
    const existing = await this.store.hold(manager, accounts, locks);
    const list = new ChangeList(await this.roster.all(uai, manager));
    list.load(await otherSchoolsEnrolments(manager, uai, accounts));
    const formerKeys = reaching.flatMap(({ before }) => before?.loginKey ?? []);
    await this.store.read(manager, formerKeys, [], list);

    const action = String(entry.details.action ?? entry.action);
    const reunions = reunionsIn(action, changes);
    const moves = reunions.length ? reunions : await this.movesBack(manager, entry);
    const vacated = changes.flatMap(({ before, after }) => (after && after.id !== before?.id ? after.id : []));
    const results = await countResults(manager, vacated);
    for (const { from, resultIds } of moves)
      results.set(from, resultIds ? (results.get(from) ?? 0) - resultIds.length : 0);
    const withResults = new Set([...results].flatMap(([account, count]) => (count > 0 ? account : [])));

    const refused = reverse(list, changes, { withResults, existing, dates: this.store.departureDates() });
    // An account that another school has taken up since cannot be emptied.
    const isShared = ({ from }: ResultMove) =>
      enrolmentsOf(list, from).some((other) => other.uai !== uai && isConfirmed(other));
    const shared = reunions.filter(isShared).map(({ from }) => from);
    refused.push(...changes.filter((change) => shared.includes(subjectOf(change).id) && !refused.includes(change)));
    const changedSince = refused.map((change) => list.find(subjectOf(change).enrolmentId) ?? subjectOf(change));
    // Accounts are merged or parted together with their results, or not at all.
    const isIndivisible = ['pupil.merged', 'pupil.split'].includes(action);
    const remaining = isIndivisible && refused.length ? 0 : list.changes.length;
    list.resultMoves.push(...moves);
    return { entry, changes, changedSince, remaining, list };
  }

  /** The results that the entry moved, and that are still where it put them. */
  private async movesBack(manager: EntityManager, { id }: JournalEntry): Promise<ResultMove[]> {
    const rows = await manager.query<{ resultId: number; source: string; target: string }[]>(
      `SELECT h.resultat_id AS resultId, h.de_eleve_id AS source, h.vers_eleve_id AS target FROM historique_resultat h
       JOIN resultat r ON r.id = h.resultat_id AND r.eleve_id = h.vers_eleve_id WHERE h.entree_id = ?`,
      [id],
    );
    return [...groupBy(rows, ({ source, target }) => source + target).values()].flatMap((moved) =>
      moved[0] ? { from: moved[0].target, to: moved[0].source, resultIds: moved.map(({ resultId }) => resultId) } : [],
    );
  }

  /** A renamed class takes its name back, and so keeps its id, unless others have joined it or taken that name. */
  private async renameBack(tx: EntityManager, { uai, details }: JournalEntry, pupils: number): Promise<boolean> {
    if (details.renamedTo === undefined || details.group !== undefined) return false;
    const [from, to] = [String(details.renamedTo), String(details.renamedFrom)];
    const isAsLeft = (await this.roster.inClass(uai, from, tx)).length === pupils;
    if (!isAsLeft || (await this.roster.inClass(uai, to, tx)).length) return false;
    await this.store.renameClass(tx, uai, from, to);
    return true;
  }
}
