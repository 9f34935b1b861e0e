import { idsOf, Refusal, yearsDown, type PupilDetails } from '../../../basics';
import { PUPIL_REFUSALS } from '../../refusals';
import { changesLoginOrName, type Change, type Result, type Visit } from '../change';
import { enrol } from '../decide/logins';
import { newEnrolment, withDetails, distinguish, leave, withoutLogin } from '../decide/transitions';
import type { Draft } from '../draft';
import {
  hasLeft,
  isConfirmed,
  isEnrolled,
  isLocal,
  isMerged,
  isPresent,
  type Account,
  type Enrolment,
  type Login,
} from '../enrolment';
import { namesAtSchool } from '../match/known-names';
import { closest, isOneName, rankOf } from '../match/likeness';
import { isAfterEntry, visitsBehind, visitsEarning } from '../results';
import { inTodaysNames, type Renaming } from './todays-names';

// A teacher says that an entry put a second child on an account. Unlike an undoing, this keeps both children enrolled.

export interface Split {
  /** The account's own child, as they were before the entry. */
  first: Enrolment;
  second: Enrolment & Login;
  entryAt: number;
  /** If the entry has been undone, the first child is already back, and only results are left to part. */
  isUndone: boolean;
  /** The second child's. */
  visits: Visit[];
  results: Result[];
  /** How many results stay. */
  staying: number;
}

/** Whether a change may have put a second child on the account. */
export function mayHideTwoChildren(change: Change): boolean {
  const { before, after } = change;
  if (!before || !after || !isConfirmed(before) || isMerged(before) || !isEnrolled(after) || !after.loginKey)
    return false;
  return changesLoginOrName(change) || !isEnrolled(before) || yearsDown(before.className, after.className) >= 2;
}

/** A change of login leaves the school's names as they were: only the ENT's then tell who the second child is. */
function secondChild(first: Enrolment, now: Enrolment): Enrolment {
  const isFirst = (details: PupilDetails) => isOneName(closest(namesAtSchool(first), details));
  const { reference } = now;
  if (!reference?.firstName || !isFirst(now) || isFirst(reference)) return now;
  return withDetails(now, { ...reference, className: reference.className || now.className });
}

/**
 * Since the entry, a visit is the second child's if it came by a login that only they have had. Under any other, it is
 * theirs if its name is rather theirs. With no name, only a login that both have had counts as the second's.
 */
function isSeconds(visit: Visit, first: Enrolment, second: Enrolment, secondsKeys: (string | null)[]): boolean {
  const isFirstsLogin = visit.loginKey === first.loginKey;
  const isSecondsLogin = secondsKeys.includes(visit.loginKey);
  if (isFirstsLogin !== isSecondsLogin) return isSecondsLogin;
  const lead = rankOf(closest(namesAtSchool(first), visit)) - rankOf(closest([second], visit));
  return isSecondsLogin ? lead >= 0 : lead > 0;
}

/**
 * Who the two children are, and what is the second's. A result follows the visit before it. Where visits say nothing,
 * because none came before it or the second child has made none, a result that is dated since the entry is theirs.
 */
export function planSplit(
  school: Draft,
  current: Enrolment,
  { change, at, undoneAt }: { change?: Change; at: number; undoneAt?: number },
  renamings: Renaming[],
): Split {
  const { before, after } = change ?? {};
  if (before?.id !== current.id || !after || !isConfirmed(before) || isMerged(before) || !isEnrolled(current))
    throw new Refusal(PUPIL_REFUSALS.NOTHING_TO_SPLIT);
  const isUndone = undoneAt !== undefined;
  const first = isUndone ? current : inTodaysNames(before, renamings);
  const second = secondChild(first, isUndone ? inTodaysNames(after, renamings) : current);
  const { loginKey } = second;

  const work = school.workOf(current.id);
  const isInPeriod = (instant: number) => instant >= at && instant <= (undoneAt ?? Infinity);
  const visits = work.visits.filter(
    (visit) => isInPeriod(visit.at) && isSeconds(visit, first, second, [loginKey, after.loginKey]),
  );
  const visitBehind = visitsBehind(visitsEarning(school, current.id));
  const results = work.results.filter((result) => {
    const visit = visitBehind(result);
    if (!isAfterEntry(result, at)) return false;
    if (visit && visit.at >= at) return visits.includes(visit);
    return isInPeriod(result.at) && (!visit || !visits.length);
  });
  if (!loginKey || (isUndone && !results.length)) throw new Refusal(PUPIL_REFUSALS.NOTHING_TO_SPLIT);
  const staying = work.results.length - results.length;
  return { first, second: { ...second, loginKey }, entryAt: at, isUndone, visits, results, staying };
}

/** Whether the first child is left with no login, because both had the same one, or another pupil has it now. */
export function losesLogin(school: Draft, { first, second, isUndone }: Split): boolean {
  if (isLocal(first) || isUndone) return false;
  const isListedForAnother = (other: Enrolment) =>
    other.uai === school.uai && other.id !== first.id && isPresent(other);
  return (
    first.loginKey === second.loginKey ||
    (school.ownerOf(first.loginKey) ?? first.id) !== first.id ||
    school.withKey(first.loginKey).some(isListedForAnother)
  );
}

/** The second child of an undone entry may have an account by now, or a login that is not theirs to take. */
function enrolSecond(school: Draft, { first, second, entryAt, isUndone }: Split, local?: Account & Login): Enrolment {
  const occasion = { at: entryAt, listed: !!second.listedAt };
  if (local) {
    const siecleId = second.siecleId === first.siecleId ? null : second.siecleId;
    return school.set(newEnrolment(school.uai, local, 'enrolled', { ...second, siecleId, ...local }, occasion));
  }
  const holder = school.holderOf(second.loginKey);
  if (isUndone && holder && holder.id !== first.id && isEnrolled(holder) && isOneName(closest([holder], second)))
    return holder;
  const isLoginInUse = school.holdersOf(second.loginKey).length > 0 || (!!holder && isPresent(holder));
  if (!isLoginInUse) return enrol(school, second, occasion);
  return school.set(withoutLogin(newEnrolment(school.uai, school.openAccount(), 'enrolled', second, occasion)));
}

/**
 * The account gets back what it had before the entry, and a fresh one gets the rest. Returns the second child. `local`
 * is the account and login of a second child who has no ENT.
 */
export function splitAccount(school: Draft, parting: Split, local?: Account & Login): Enrolment {
  const { first, second, results, visits, entryAt } = parting;
  const back = { ...first, state: 'enrolled', leftFrom: null, leftAt: null, purgeAt: null } as const;
  const original = hasLeft(first) ? leave(back, { ...school.departure, leftAt: first.leftAt ?? school.now }) : back;
  school.set(losesLogin(school, parting) ? withoutLogin(original) : original);

  let fresh = enrolSecond(school, parting, local);
  const lastSignInAt = Math.max(second.lastSignInAt ?? 0, ...visits.map(({ at }) => at));
  if (!fresh.firstSignInAt && lastSignInAt > entryAt) fresh = { ...fresh, firstSignInAt: lastSignInAt, lastSignInAt };
  school.set(distinguish(fresh, first.id));
  school.transfers.push({ from: first.id, to: fresh.id, resultIds: idsOf(results), visitIds: idsOf(visits) });
  school.signedOut.add(first.id);
  return fresh;
}
