import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import {
  aliasesAfter,
  groupsOf,
  isConfirmed,
  isEnrolled,
  isLocal,
  isMerged,
  judgeListing,
  NameIndex,
  Refusal,
  SECOND,
  type EnrolledPupil,
  type PupilDetails,
} from '../../../basics';
import { SchoolsService } from '../../../establishments';
import { Database } from '../../../platform';
import { SessionsService } from '../../../sessions';
import { ACCOUNT_REFUSALS } from '../../refusals';
import { PupilPasswords } from '../pupil-passwords';
import { ChangeList, type Change } from '../store/change-list';
import { EnrolmentStore } from '../store/enrolment-store';
import { enrol, enrolmentsOf, ownerOf } from '../store/logins';
import { Pupil } from '../store/pupil.entity';
import { Result } from '../store/result.entity';
import { RosterService } from '../store/roster.service';
import { describe, joinGroup, leave, mergeInto, withoutLogin } from '../store/transitions';
import type { JournalEntry } from './journal-entry.entity';
import { JournalService } from './journal.service';
import { changesIdentity } from './reversal';

const MAX_TWINS = 3;

/** Whether a parting that still stands has taken this entry off the account. `history` is the account's. */
export function isParted({ at }: JournalEntry, history: { entry: JournalEntry }[]): boolean {
  return history.some(
    ({ entry }) =>
      entry.action === 'pupil.split' && !entry.undone && Number(entry.details.since) <= at && at <= entry.at,
  );
}

/** A change of login leaves the school's names as they were: only the ENT's then tell who the second child is. */
function secondChild(first: EnrolledPupil, now: EnrolledPupil): EnrolledPupil {
  const isFirst = (details: PupilDetails) => judgeListing(first, details).verdict === 'same';
  const { reference } = now;
  if (!reference?.firstName || !isFirst(now) || isFirst(reference)) return now;
  return describe(now, { ...reference, className: reference.className || now.className });
}

/** Whether a change may have put a second child on the account. */
export function mayHideTwoChildren({ action, undone }: JournalEntry, change: Change): boolean {
  const { before, after } = change;
  if (undone || ['entry.undone', 'pupil.merged', 'pupil.split'].includes(action)) return false;
  if (!before || !after || !isConfirmed(before) || !isEnrolled(after) || !after.loginKey) return false;
  return changesIdentity(change) || !isEnrolled(before) || judgeListing(before, after).verdict !== 'same';
}

/** Mends the two ways in which accounts and children fail to be one to one. */
@Injectable()
export class RepairsService {
  constructor(
    private readonly db: Database,
    private readonly schools: SchoolsService,
    private readonly roster: RosterService,
    private readonly store: EnrolmentStore,
    private readonly journal: JournalService,
    private readonly passwords: PupilPasswords,
    private readonly sessions: SessionsService,
  ) {}

  /** The school's other accounts that look like this child, leavers included. */
  async twinsOf(pupil: EnrolledPupil): Promise<EnrolledPupil[]> {
    const others = (await this.roster.all(pupil.uai)).filter(
      (other) => other.id !== pupil.id && isConfirmed(other) && !isMerged(other),
    );
    return isEnrolled(pupil) ? new NameIndex(others).doubtsAbout(pupil).slice(0, MAX_TWINS) : [];
  }

  /** One child's two accounts become the one named `into`, which gets the results and both ENT logins. */
  merge(uai: string, id: string, into: string, actor: string): Promise<JournalEntry | undefined> {
    return this.schools.whileLocked(uai, async (tx) => {
      const [twin, kept] = [await this.roster.require(uai, id, tx, true), await this.roster.require(uai, into, tx)];
      if (id === into) throw new Refusal(ACCOUNT_REFUSALS.PUPIL_NOT_FOUND, { detail: 'name two different accounts' });
      if (!isConfirmed(twin) || !isConfirmed(kept)) throw new Refusal(ACCOUNT_REFUSALS.NOT_CONFIRMED);
      if (isLocal(kept) && !isLocal(twin)) throw new Refusal(ACCOUNT_REFUSALS.KEEP_ENT_ACCOUNT);
      await this.store.hold(tx, [id, into]);
      const list = await this.store.read(tx, [], [id], new ChangeList([twin, kept]));
      if (enrolmentsOf(list, id).some((other) => other.uai !== uai && isConfirmed(other)))
        throw new Refusal(ACCOUNT_REFUSALS.SHARED_ACCOUNT);

      list.load(await this.roster.inState(uai, 'merged', tx));
      for (const pupil of list.ofAccount(id)) if (pupil.uai === uai) list.set(mergeInto(pupil, into));
      list.set({ ...groupsOf(twin).reduce(joinGroup, kept), aliases: aliasesAfter(kept, twin) });
      list.resultMoves.push({ from: id, to: into });
      const details = { results: (await this.roster.resultsOf([twin], tx)).get(id) ?? 0 };
      return this.store.apply(tx, { uai, action: 'pupil.merged', actor, subject: into, details }, list);
    });
  }

  /** The two children that an entry put on one account, and the results dated since. */
  async previewSplit(uai: string, id: string, entryId: string, manager = this.db.manager) {
    const second = await this.roster.require(uai, id, manager);
    const entry = await this.journal.require(uai, entryId, manager);
    const history = await this.journal.ofPupil(uai, id, manager);
    const { change } = history.find((one) => one.entry.id === entryId) ?? {};
    const first = change?.before;
    if (!first || first.id !== id || !isConfirmed(first) || isMerged(first) || !isEnrolled(second) || entry.undone)
      throw new Refusal(ACCOUNT_REFUSALS.NOTHING_TO_SPLIT);
    if (!second.loginKey || isParted(entry, history)) throw new Refusal(ACCOUNT_REFUSALS.NOTHING_TO_SPLIT);
    // A result is dated to the second. One of the entry's own second was done before it: nobody works that fast.
    const since = (Math.floor(entry.at / SECOND) + 1) * SECOND;
    const results = await manager.find(Result, { select: { id: true, obtainedAt: true }, where: { pupilId: id } });
    const later = results.filter(({ obtainedAt }) => obtainedAt.getTime() >= since).map((result) => result.id);
    return {
      entry,
      first,
      second: { ...secondChild(first, second), loginKey: second.loginKey },
      later,
      earlier: results.length - later.length,
    };
  }

  /**
   * The account gets back what it had before the entry, and a fresh one gets the rest. Returns the fresh account's id,
   * or null, with nothing done, if the number of results to move is not the one `agreed` to.
   */
  split(uai: string, id: string, entryId: string, actor: string, agreed?: number) {
    return this.schools.whileLocked(uai, async (tx) => {
      const { entry, first, second, later } = await this.previewSplit(uai, id, entryId, tx);
      if ((agreed ?? later.length) !== later.length) return null;
      const keys = [second.loginKey, first.loginKey ?? second.loginKey];
      const list = await this.store.read(tx, keys, [id]);
      const dates = this.store.departureDates();

      const isLoginTaken =
        (ownerOf(list, first.loginKey) ?? id) !== id ||
        list.withKey(first.loginKey).some((other) => other.uai === uai && other.id !== id && !other.leftAt);
      const losesLogin = !isLocal(first) && (first.loginKey === second.loginKey || isLoginTaken);
      const restored = { ...first, state: 'enrolled', leftFrom: null, leftAt: null, purgeAt: null } as const;
      const original = first.leftAt ? leave(restored, { ...dates, leftAt: first.leftAt }) : restored;
      list.set(losesLogin ? withoutLogin(original) : original);

      const fresh = await this.enrolAnew(tx, list, second, entry.at);
      const hasComeSince = (second.lastSignInAt ?? 0) > entry.at;
      if (isConfirmed(fresh) && hasComeSince)
        list.set({ ...fresh, firstSignInAt: second.lastSignInAt, lastSignInAt: second.lastSignInAt });
      list.resultMoves.push({ from: id, to: fresh.id, resultIds: later });
      // The second child knows the password.
      if (isLocal(first)) await tx.update(Pupil, { id }, { sealedPassword: this.passwords.generate() });
      await this.sessions.endAllOf(tx, [id]);
      const details = { results: later.length, since: entry.at };
      const deed = { uai, action: 'pupil.split', actor, subject: id, details } as const;
      return { id: fresh.id, results: later.length, entry: await this.store.apply(tx, deed, list) };
    });
  }

  /** A classic pupil gets a login and a password of their own. */
  private async enrolAnew(
    tx: EntityManager,
    list: ChangeList,
    pupil: EnrolledPupil & { loginKey: string },
    at: number,
  ) {
    const { uai, kind, lastName, firstName, className, listedAt, groups, chosenGroups } = pupil;
    if (kind === 'ent') return enrol(list, uai, pupil, { at, listed: !!listedAt });
    const siecleId = pupil.siecleId === list.latest(pupil).siecleId ? null : pupil.siecleId;
    const [fresh] = await this.passwords.enrol(
      tx,
      list,
      uai,
      kind,
      [{ lastName, firstName, className, siecleId, groups, chosenGroups }],
      at,
    );
    return fresh as EnrolledPupil;
  }
}
