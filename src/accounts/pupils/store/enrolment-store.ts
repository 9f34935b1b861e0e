import { setImmediate as letOthersRun } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { DAY, groupBy, isEnrolled, isMerged, type EnrolledPupil } from '../../../basics';
import { SchoolsService } from '../../../establishments';
import {
  findInChunks,
  forUpdate,
  inChunks,
  insertRows,
  LostRace,
  placeholders,
  ROWS_PER_STATEMENT,
  Settings,
} from '../../../platform';
import { SessionsService } from '../../../sessions';
import { WaitingListService } from '../arrivals/waiting-list.service';
import { settleGroups } from '../groups/group-copies';
import type { JournalEntry } from '../journal/journal-entry.entity';
import { entryOf, writeEntries, type Deed } from '../journal/journal-writer';
import { MovedResult } from '../journal/moved-result.entity';
import { alteredAccounts, prepareAccounts, settleAccounts } from './account-copies';
import { ChangeList, sameValue, subjectOf, type Change, type ResultMove } from './change-list';
import { Enrolment } from './enrolment.entity';
import { accountOf } from './logins';
import { enrolmentsOfAccounts, enrolmentsWithKeys } from './pupil-queries';
import { Result } from './result.entity';
import { departureDates, type DepartureDates } from './transitions';

const CHANGED_COLUMNS: (keyof Enrolment)[] = [
  ...(['version', 'pupilId', 'state', 'leftFrom', 'leftAt', 'purgeAt', 'mergedInto'] as const),
  ...(['origin', 'login', 'key', 'siecleId', 'lastName', 'firstName', 'classId', 'aliases', 'trustedUntil'] as const),
  ...(['groups', 'chosenGroups', 'listedAt', 'seenAt'] as const),
];

/** A sign-in writes these with no lock, so a change overwrites them only if it means to. */
const SIGN_IN_COLUMNS = ['reference', 'firstSignInAt', 'lastSignInAt'] as const;

/** The account that a change shuts someone out of, if any. */
function closedAccount({ before, after }: Change): string | undefined {
  if (!before || !(isEnrolled(before) || isMerged(before))) return undefined;
  const staysOpen =
    after?.state === before.state && after.loginKey === before.loginKey && accountOf(after) === accountOf(before);
  return staysOpen ? undefined : accountOf(before);
}

/**
 * The one writer of enrolments. It applies a list of changes and writes the journal, in the caller's transaction. That
 * starts over if an enrolment has changed since it was read.
 */
@Injectable()
export class EnrolmentStore {
  constructor(
    private readonly schools: SchoolsService,
    private readonly sessions: SessionsService,
    private readonly waiting: WaitingListService,
    private readonly settings: Settings,
  ) {}

  departureDates(): DepartureDates {
    return departureDates(this.settings);
  }

  /** Has a list know every enrolment with these logins, and every enrolment of their accounts and of those given. */
  async read(manager: EntityManager, keys: string[], ids: string[] = [], list = new ChangeList()): Promise<ChangeList> {
    const holders = await enrolmentsWithKeys(manager, keys);
    list.load(holders);
    const accounts = holders.flatMap((holder) => [holder.id, accountOf(holder)]);
    list.load(await enrolmentsOfAccounts(manager, [...ids, ...accounts]));
    return list;
  }

  /** Locks accounts, before a decision that rests on which schools have them. Returns those that exist. */
  async hold(tx: EntityManager, ids: string[], locks = true): Promise<Set<string>> {
    const lock = locks ? forUpdate(tx) : '';
    const rows = await findInChunks([...new Set(ids)].sort(), (chunk) =>
      tx.query<{ id: string }[]>(`SELECT id FROM eleve WHERE id IN (${placeholders(chunk)}) ${lock}`, chunk),
    );
    return new Set(rows.map(({ id }) => id));
  }

  /** Returns the school's entry. With nothing to change there is none, unless the deed comes with its own count. */
  async apply(tx: EntityManager, deed: Deed, list: ChangeList): Promise<JournalEntry | undefined> {
    const [entry] = await this.applyAll(tx, [{ deed, list }]);
    return entry;
  }

  /** Several deeds share their statements. No two may concern one login or one account. */
  async applyAll(tx: EntityManager, works: { deed: Deed; list: ChangeList }[]): Promise<(JournalEntry | undefined)[]> {
    const keptFor = this.settings.retentionDays * DAY;
    const entries = new Map<JournalEntry, Change[]>();
    const own = works.map(({ deed, list }) => {
      const bySchool = groupBy(list.changes, (change) => subjectOf(change).uai);
      const changes = bySchool.get(deed.uai) ?? [];
      const entry = changes.length || deed.count !== undefined ? entryOf(deed, changes, keptFor) : undefined;
      if (entry) entries.set(entry, changes);
      // All that a deed can do to another school is to take a login from one of its pupils.
      for (const [uai, theirs] of bySchool) {
        if (uai !== deed.uai)
          entries.set(entryOf({ uai, action: 'pupil.login-withdrawn', actor: deed.actor }, theirs, keptFor), theirs);
      }
      return entry;
    });

    const opened = new Set(works.flatMap(({ list }) => [...list.opened]));
    await this.write(tx, ([] as Change[]).concat(...entries.values()), opened);
    for (const [rank, entry] of own.entries())
      if (entry) for (const move of works[rank]?.list.resultMoves ?? []) await this.moveResults(tx, move, entry);
    await writeEntries(tx, entries);
    return own;
  }

  /** Changes that the journal must not keep: those of the purge. */
  async write(tx: EntityManager, changes: Change[], opened: Set<string>): Promise<void> {
    // Each step goes through the whole list, and may have no statement to wait for.
    const pause = () => changes.length > ROWS_PER_STATEMENT && letOthersRun();
    await pause();
    await this.lock(tx, changes, opened);
    await pause();
    await prepareAccounts(tx, changes, opened);
    await inChunks(
      changes.flatMap(({ before, after }) => (before && !after ? before.enrolmentId : [])),
      (ids) => tx.query(`DELETE FROM scolarite WHERE id IN (${placeholders(ids)})`, ids),
    );
    await this.writeRows(tx, changes);
    await settleAccounts(tx, changes, opened, this.departureDates().purgeAt);
    await pause();
    await settleGroups(tx, changes);
    await pause();
    await this.sessions.endAllOf(tx, [...new Set(changes.flatMap((change) => closedAccount(change) ?? []))]);
    await this.waiting.dropExpected(
      tx,
      changes.flatMap(({ after }) => after ?? []),
    );
  }

  /** Undoing `entry` moves them back. */
  async moveResults(tx: EntityManager, { from, to, resultIds }: ResultMove, entry?: JournalEntry): Promise<void> {
    const wanted = resultIds && new Set(resultIds);
    const stored = await tx.find(Result, { select: { id: true }, where: { pupilId: from } });
    const moved = stored.map(({ id }) => id).filter((id) => wanted?.has(id) ?? true);
    await inChunks(moved, (ids) => tx.update(Result, { id: In(ids) }, { pupilId: to }));
    if (!entry) return;
    await insertRows(
      tx,
      MovedResult,
      moved.map((resultId) => ({ entryId: entry.id, resultId, from, to, expiresAt: entry.expiresAt })),
    );
  }

  /** That a file lists these pupils is no change, and is not in the journal. */
  noteListed(tx: EntityManager, pupils: EnrolledPupil[], at: number): Promise<void> {
    return inChunks(pupils, (chunk) =>
      tx.query(`UPDATE scolarite SET liste_le = ?, vu_le = ? WHERE id IN (${placeholders(chunk)})`, [
        at,
        at,
        ...chunk.map(({ enrolmentId }) => enrolmentId),
      ]),
    );
  }

  /** A class keeps its id under a new name. One that had that name already is absorbed. */
  async renameClass(tx: EntityManager, uai: string, from: string, to: string): Promise<void> {
    const classes = await this.schools.classesOf(tx, uai);
    const id = classes.get(from);
    if (id === undefined) return;
    await this.absorbClass(tx, classes.get(to), id);
    await tx.query('UPDATE classe SET nom = ? WHERE id = ?', [to, id]);
  }

  async absorbClass(tx: EntityManager, absorbed: number | undefined, kept: number): Promise<void> {
    if (absorbed === undefined || absorbed === kept) return;
    await tx.update(Enrolment, { classId: absorbed }, { classId: kept });
    await tx.query(
      `UPDATE enseignement SET classe_id = ? WHERE classe_id = ?
       AND professeur_id NOT IN (SELECT * FROM (SELECT DISTINCT professeur_id FROM enseignement WHERE classe_id = ?) kept)`,
      [kept, absorbed, kept],
    );
    await tx.query('DELETE FROM classe WHERE id = ?', [absorbed]);
  }

  private async lock(tx: EntityManager, changes: Change[], opened: Set<string>): Promise<void> {
    const accounts = alteredAccounts(changes, opened);
    if ((await this.hold(tx, accounts)).size < accounts.length) throw new LostRace('an account has gone');
    const read = changes.flatMap(({ before }) => before ?? []);
    await inChunks(read, async (chunk) => {
      const rows = await tx.query<{ id: string; version: number }[]>(
        `SELECT id, version FROM scolarite WHERE id IN (${placeholders(chunk)}) ${forUpdate(tx)}`,
        chunk.map(({ enrolmentId }) => enrolmentId),
      );
      const versions = new Map(rows.map(({ id, version }) => [id, version]));
      if (chunk.some(({ enrolmentId, version }) => versions.get(enrolmentId) !== version))
        throw new LostRace('an enrolment has changed');
    });
  }

  private async writeRows(tx: EntityManager, changes: Change[]): Promise<void> {
    const kept = changes.flatMap(({ before, after }) => (after ? { before, after } : []));
    const classIds = await this.schools.classIds(
      tx,
      kept.map(({ after }) => after),
    );
    const overwritten = ({ before, after }: (typeof kept)[number]) => {
      if (!before) return 'nothing';
      return SIGN_IN_COLUMNS.every((column) => sameValue(before[column], after[column])) ? 'facts' : 'all';
    };
    const groups = groupBy(kept, overwritten);
    const columns = { all: [...CHANGED_COLUMNS, ...SIGN_IN_COLUMNS], facts: CHANGED_COLUMNS, nothing: [] };
    for (const group of ['all', 'facts', 'nothing'] as const) {
      await inChunks(groups.get(group) ?? [], (chunk) => {
        const rows = chunk.map(({ before, after }) => rowOf(after, before, classIds(after)));
        return insertRows(tx, Enrolment, rows, columns[group]);
      });
    }
  }
}

/** Spelt out: spreading an object this wide is several times slower, and an import does it for every pupil. */
function rowOf(pupil: EnrolledPupil, before: EnrolledPupil | null, classId: number | null): Enrolment {
  return {
    enrolmentId: pupil.enrolmentId,
    version: (before?.version ?? 0) + 1,
    pupilId: pupil.id,
    uai: pupil.uai,
    state: pupil.state,
    leftFrom: pupil.leftFrom,
    leftAt: pupil.leftAt,
    purgeAt: pupil.purgeAt,
    mergedInto: pupil.mergedInto,
    origin: pupil.origin,
    login: pupil.login,
    key: pupil.loginKey,
    siecleId: pupil.siecleId,
    lastName: pupil.lastName,
    firstName: pupil.firstName,
    classId,
    groups: pupil.groups.length ? pupil.groups : null,
    chosenGroups: pupil.chosenGroups.length ? pupil.chosenGroups : null,
    reference: pupil.reference,
    aliases: pupil.aliases.length ? pupil.aliases : null,
    trustedUntil: pupil.trustedUntil,
    enrolledAt: pupil.since,
    firstSignInAt: pupil.firstSignInAt,
    lastSignInAt: pupil.lastSignInAt,
    listedAt: pupil.listedAt,
    seenAt: pupil.seenAt,
  };
}
