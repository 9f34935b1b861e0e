import { setImmediate as letOthersRun } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { hasLeft, idsOf, type EnrolledPupil, type KeyedOrigin, type PupilDetails } from '../../basics';
import { SchoolsService, type School } from '../../establishments';
import { audit, findInChunks, inChunks } from '../../platform';
import { noteFilled } from './groups/group-copies';
import { Group } from './groups/group.entity';
import { PupilPasswords } from './pupil-passwords';
import { ChangeList, sameFacts, sameValue } from './store/change-list';
import { EnrolmentStore } from './store/enrolment-store';
import { changeLogins, enrol, entLogin, isWithinReach, ownerOf } from './store/logins';
import { RosterService } from './store/roster.service';
import { describe, leave, listAt, recognise, restore, withGroups, type DepartureDates } from './store/transitions';

/** A line of a file, once it is known who it is. */
export interface ImportedPupil extends PupilDetails {
  /** Null for a new classic pupil, until the import has given them one. */
  login: string | null;
  siecleId: string | null;
  /** Absent if the file says nothing of groups. */
  groups?: string[];
  /** The stored pupil, unless the line is a new one. */
  id?: string;
  /** The account moves from this login. */
  formerLogin?: string;
  /** Someone answered that this line is the stored pupil. */
  recognised?: true;
}

export interface PupilImport {
  id?: string;
  actor: string;
  /** Absent for a classic import. */
  origin?: KeyedOrigin;
  rows: ImportedPupil[];
  leavers: EnrolledPupil[];
  /** The classic and manual pupils whom a first ENT import takes out. */
  reset: EnrolledPupil[];
  counts: Record<string, number>;
}

/** Turns an import's plan into one list of changes, and so into one entry of the journal. */
@Injectable()
export class PupilImportsService {
  constructor(
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly store: EnrolmentStore,
    private readonly passwords: PupilPasswords,
  ) {}

  /** The keys that a school may not take from their accounts, with those accounts. */
  async outOfReach(manager: EntityManager, uai: string, keys: string[]): Promise<Map<string, string>> {
    const list = await this.store.read(manager, keys);
    return new Map(keys.flatMap((key) => (isWithinReach(list, uai, key) ? [] : [[key, ownerOf(list, key) ?? '']])));
  }

  /** The transaction has locked the school, and read its `roster` since. */
  async apply(tx: EntityManager, { school, roster }: { school: School; roster: EnrolledPupil[] }, plan: PupilImport) {
    const [{ uai }, { id, actor, origin, rows, leavers, reset }] = [school, plan];
    const [list, dates] = [new ChangeList(roster), this.store.departureDates()];
    const stored = new Map(roster.map((pupil) => [pupil.id, pupil]));
    const at = dates.leftAt;
    for (const pupil of [...leavers, ...reset]) list.set(leave(pupil, dates));

    const unchanged: EnrolledPupil[] = [];
    const restored: EnrolledPupil[] = [];
    await inChunks(rows, (chunk) => {
      for (const row of chunk) {
        const before = stored.get(row.id ?? '');
        if (!before) continue;
        const after = {
          ...withGroups(describe(restore(row.recognised ? recognise(before, row) : before), row), row.groups),
          siecleId: row.siecleId,
        };
        const isSame =
          row.formerLogin === undefined && sameFacts(before, after) && sameValue(before.reference, after.reference);
        if (isSame) unchanged.push(before);
        else list.set(listAt(after, at));
        if (hasLeft(before)) restored.push(before);
      }
    });
    const created = rows.filter((row) => !row.id);
    if (origin) await this.giveEntLogins(tx, list, uai, origin, rows, stored, dates);
    else {
      const pupils = await this.passwords.enrol(tx, list, uai, 'classique', created, at);
      created.forEach((row, rank) => (row.login = pupils[rank]?.login ?? null));
    }

    const results = await this.roster.countAtStake([...leavers, ...reset], tx);
    const details = {
      ...plan.counts,
      ...(origin && { origin: origin.id }),
      ...(origin && !school.entSince && { switched: 1 }),
      ...(leavers.length + reset.length > 0 && { leftAt: at, results }),
      ...(reset.length > 0 && { reset: reset.length }),
    };
    // The audit trail tells departures and returns apart from the import that causes them.
    const parts = { 'school.reset': reset, 'pupils.left': leavers, 'pupils.restored': restored };
    for (const [action, pupils] of Object.entries(parts).filter(([, { length }]) => length)) {
      const departure = pupils !== restored && { results: await this.roster.countAtStake(pupils, tx), leftAt: at };
      const [subject] = pupils.length === 1 ? idsOf(pupils) : [];
      await audit(tx, { action, actor, uai, subject, details: { pupils: pupils.length, ...departure } });
    }
    await this.store.noteListed(tx, unchanged, at);
    const count = list.changes.filter(({ before, after }) => (after ?? before)?.uai === uai).length;
    await letOthersRun();
    await this.store.apply(tx, { id, at, uai, action: 'pupils.imported', actor, count, subject: null, details }, list);
    const named = new Set(rows.flatMap(({ groups = [] }) => groups));
    if (named.size)
      await noteFilled(
        tx,
        (await tx.findBy(Group, { uai })).filter(({ name }) => named.has(name)),
      );
    if (origin) await this.schools.switchToEnt(tx, uai);
  }

  private async giveEntLogins(
    tx: EntityManager,
    list: ChangeList,
    uai: string,
    origin: KeyedOrigin,
    rows: ImportedPupil[],
    stored: Map<string, EnrolledPupil>,
    dates: DepartureDates,
  ): Promise<void> {
    const claims = await findInChunks(
      rows.filter((row) => !row.id || row.formerLogin !== undefined),
      (chunk) => chunk.map((row) => ({ row, pupil: stored.get(row.id ?? ''), to: entLogin(origin, row.login ?? '') })),
    );
    const keys = [...claims.map(({ to }) => to.loginKey), ...claims.flatMap(({ pupil }) => pupil?.loginKey ?? [])];
    await this.store.read(tx, keys, [], list);
    const moves = claims.flatMap(({ pupil, to }) => (pupil ? { pupil: list.latest(pupil), to } : []));
    changeLogins(list, moves, dates);
    await inChunks(claims, (chunk) => {
      for (const { row, pupil, to } of chunk) {
        const { lastName, firstName, className, siecleId, groups } = row;
        const newcomer = { lastName, firstName, className, siecleId, groups, ...to };
        if (!pupil) enrol(list, uai, newcomer, { at: dates.leftAt, listed: true });
      }
    });
  }
}
