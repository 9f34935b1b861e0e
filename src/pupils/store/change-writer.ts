import { setImmediate as letOthersRun } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { School, SchoolsService } from '../../establishments';
import { inChunks, placeholders, ROWS_PER_STATEMENT } from '../../platform';
import { SessionsService, VisitRow } from '../../sessions';
import { WaitingListService } from '../waiting/waiting-list.service';
import {
  accountOf,
  isEnrolled,
  isIn,
  isMerged,
  type Change,
  type Changes,
  type Division,
  type Draft,
  type Transfer,
} from '../model';
import { prepareAccounts, settleAccounts } from './account-copies';
import { prepareDivisions, removeDivisions, unstarEmptied } from './division-writer';
import { lockEnrolments, noteListed, writeEnrolments } from './enrolment-writer';
import { settleGroups } from './group-copies';
import { Pupil } from './pupil.entity';
import { Result } from './result.entity';

/** A draft, and its changes once they have passed the guard. */
export interface Guarded {
  draft: Draft;
  changes: Changes;
}

/** The account that a change shuts someone out of, if any. */
function closedAccount({ before, after }: Change): string | undefined {
  if (!before || !(isEnrolled(before) || isMerged(before))) return undefined;
  const staysOpen =
    after?.state === before.state && after.loginKey === before.loginKey && accountOf(after) === accountOf(before);
  return staysOpen ? undefined : accountOf(before);
}

async function moveWork(tx: EntityManager, { from, to, resultIds, visitIds }: Transfer): Promise<void> {
  await inChunks(resultIds, (ids) => tx.update(Result, { id: In(ids), pupilId: from }, { pupilId: to }));
  await inChunks(visitIds, (ids) =>
    tx.query(`UPDATE visite SET rendue_a = NULLIF(?, sujet) WHERE id IN (${placeholders(ids)})`, [to, ...ids]),
  );
}

function deleteAccounts(tx: EntityManager, accounts: string[]): Promise<void> {
  return inChunks(accounts, async (ids) => {
    await tx.query(`DELETE FROM visite WHERE sujet IN (${placeholders(ids)}) AND rendue_a IS NULL`, ids);
    await tx.delete(VisitRow, { givenTo: In(ids) });
    await tx.delete(Pupil, { id: In(ids) });
  });
}

/** A class or a group that was made because a pupil names it belongs to the first change that does. */
function recordCreation(works: Guarded[], uai: string, division: Division): void {
  const names = ({ after }: Change) => after?.uai === uai && isIn(division, after);
  const work = works.find(({ changes }) => changes.enrolments.some(names));
  work?.changes.divisions.push({ before: null, after: division });
}

/** Turns changes into rows, Labomep's tables included. Only `SchoolStore` calls it. */
@Injectable()
export class ChangeWriter {
  constructor(
    private readonly schools: SchoolsService,
    private readonly sessions: SessionsService,
    private readonly waiting: WaitingListService,
  ) {}

  /** The works share their statements. What follows from each, such as a new class, is added to its changes. */
  async write(tx: EntityManager, works: Guarded[]): Promise<void> {
    const enrolments = works.flatMap(({ changes }) => changes.enrolments);
    const opened = new Set(works.flatMap(({ draft }) => [...draft.opened]));
    const purgeAt = works[0]?.draft.departure.purgeAt ?? 0;
    // Each step goes through the whole list, and may have no statement to wait for.
    const pause = () => enrolments.length > ROWS_PER_STATEMENT && letOthersRun();

    await pause();
    await lockEnrolments(tx, enrolments);
    for (const { draft, changes } of works) await prepareDivisions(tx, draft.uai, changes.divisions);
    const classes = await this.schools.ensureClasses(
      tx,
      enrolments.flatMap(({ after }) => after ?? []),
    );
    await pause();
    await prepareAccounts(tx, enrolments, opened);
    await writeEnrolments(tx, enrolments, classes.idOf);
    await settleAccounts(tx, enrolments, opened, purgeAt);
    await pause();
    const groups = await settleGroups(tx, enrolments);
    await pause();

    for (const place of classes.created) {
      const id = classes.idOf(place);
      recordCreation(works, place.uai, { kind: 'class', id, name: place.className, isHandMade: false, teachers: [] });
    }
    for (const { uai, id, name, isHandMade } of groups)
      recordCreation(works, uai, { kind: 'group', id, name, isHandMade, teachers: [] });
    for (const work of works) await this.writeRest(tx, work);

    const shutOut = enrolments.flatMap((change) => closedAccount(change) ?? []);
    const signedOut = works.flatMap(({ draft }) => [...draft.signedOut]);
    await this.sessions.endAllOf(tx, [...new Set([...shutOut, ...signedOut])]);
    await this.waiting.dropAwaited(tx, works);
  }

  private async writeRest(tx: EntityManager, { draft, changes }: Guarded): Promise<void> {
    const { uai } = draft;
    await removeDivisions(tx, changes.divisions);
    changes.divisions.push(...(await unstarEmptied(tx, uai, changes.enrolments)));
    for (const transfer of changes.transfers) await moveWork(tx, transfer);
    for (const [id, sealedPassword] of draft.newPasswords) await tx.update(Pupil, { id }, { sealedPassword });
    await noteListed(tx, draft.relisted, draft.now);
    await deleteAccounts(tx, [...draft.closed]);
    if (changes.mode) {
      const { before, after } = changes.mode;
      const isChoice = before.autoAdmitOrigin !== after.autoAdmitOrigin;
      await tx.update(School, { uai }, { ...after, ...(isChoice && { admissionChosenAt: draft.now }) });
    }
  }
}
