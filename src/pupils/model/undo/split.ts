import { PUPIL_REFUSALS } from '../../refusals';
import { idsOf, Refusal, yearsDown, type Names } from '../../../basics';
import { changesLoginOrName, type Change, type Result, type Visit } from '../change';
import { enrol } from '../decide/logins';
import { markDistinctFrom, leave, newEnrolment, withDetails, withoutLogin } from '../decide/transitions';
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
import { namesAtSchool, SUSPECT_LEVELS_DOWN } from '../match/known-names';
import { closestLikeness, isKnownName, rankOf } from '../match/likeness';
import { isEarnedAfter, visitFinder, visitsEarning } from '../results';
import { inTodaysNames, type Renaming } from './todays-names';

// A teacher says that an entry put a second child on an account: it was Léa's, and Léo has used it since. A split gives
// Léo an account of his own, with his results. Unlike an undoing, it keeps both children.

export interface Split {
  /** The account's own child, as they were before the entry. */
  first: Enrolment;
  /** The child whom the entry put on the account. */
  second: Enrolment & Login;
  entryAt: number;
  /** The entry has been undone. The first child is then back already, and only the results are left to move. */
  isUndone: boolean;
  /** The second child's visits. */
  visits: Visit[];
  /** The second child's results. */
  results: Result[];
  /** How many results stay with the first child. */
  staying: number;
}

/** Whether an account was this enrolment's own before an entry, so that there is a first child to give it back to. */
const hadOwnAccount = (before: Enrolment) => isConfirmed(before) && !isMerged(before);

/**
 * Whether a change may have put a second child on the account. It may if it changed a login or a name, brought a leaver
 * back, or put the pupil in a much lower class.
 */
export function mayHaveAddedSecondChild(change: Change): boolean {
  const { before, after } = change;
  if (!before || !hadOwnAccount(before)) return false;
  if (!after || !isEnrolled(after) || !after.loginKey) return false;
  const isMuchLower = yearsDown(before.className, after.className) >= SUSPECT_LEVELS_DOWN;
  return changesLoginOrName(change) || !isEnrolled(before) || isMuchLower;
}

/**
 * The second child, given the enrolment after the entry. If the entry changed only the login, the school's list still
 * has the first child's names. The second child's are then those that the ENT has sent since.
 */
function secondChildOf(first: Enrolment, afterEntry: Enrolment): Enrolment {
  const isFirstsName = (names: Names) => isKnownName(namesAtSchool(first), names);
  const { reference } = afterEntry;
  if (!reference?.firstName) return afterEntry;
  const onlyEntNamesSecond = isFirstsName(afterEntry) && !isFirstsName(reference);
  if (!onlyEntNamesSecond) return afterEntry;
  return withDetails(afterEntry, { ...reference, className: reference.className || afterEntry.className });
}

/**
 * Whether a visit since the entry is the second child's. The login decides, if only one of the two has had it.
 * Otherwise the closer name does. If neither name is closer, the visit is the second child's when both have had its
 * login.
 */
function isSecondChildsVisit(
  visit: Visit,
  first: Enrolment,
  second: Enrolment,
  secondsKeys: (string | null)[],
): boolean {
  const isFirstsLogin = visit.loginKey === first.loginKey;
  const isSecondsLogin = secondsKeys.includes(visit.loginKey);
  if (isFirstsLogin !== isSecondsLogin) return isSecondsLogin;

  const distanceToFirst = rankOf(closestLikeness(namesAtSchool(first), visit));
  const distanceToSecond = rankOf(closestLikeness([second], visit));
  if (distanceToFirst === distanceToSecond) return isSecondsLogin;
  return distanceToSecond < distanceToFirst;
}

/** Works out who the two children are, and which visits and results are the second's. It changes nothing. */
export function planSplit(
  school: Draft,
  current: Enrolment,
  { change, at: entryAt, undoneAt }: { change?: Change; at: number; undoneAt?: number },
  renamings: Renaming[],
): Split {
  const { before, after } = change ?? {};
  if (before?.id !== current.id || !after || !hadOwnAccount(before) || !isEnrolled(current)) {
    throw new Refusal(PUPIL_REFUSALS.NOTHING_TO_SPLIT);
  }
  const isUndone = undoneAt !== undefined;
  const first = isUndone ? current : inTodaysNames(before, renamings);
  const second = secondChildOf(first, isUndone ? inTodaysNames(after, renamings) : current);
  const { loginKey } = second;

  const work = school.workOf(current.id);
  const isWhileShared = (instant: number) => instant >= entryAt && instant <= (undoneAt ?? Infinity);
  const visits = work.visits.filter(
    (visit) => isWhileShared(visit.at) && isSecondChildsVisit(visit, first, second, [loginKey, after.loginKey]),
  );

  const visitOf = visitFinder(visitsEarning(school, current.id));
  const isSecondChildsResult = (result: Result) => {
    if (!isEarnedAfter(result, entryAt)) return false;
    const visit = visitOf(result);
    if (visit && visit.at >= entryAt) return visits.includes(visit);
    // No visit since the entry explains this result. If it has no visit at all, or the second child has made none, the
    // visits tell nothing, and its date decides.
    const visitsTellNothing = !visit || !visits.length;
    return visitsTellNothing && isWhileShared(result.at);
  };
  const results = work.results.filter(isSecondChildsResult);

  if (!loginKey || (isUndone && !results.length)) throw new Refusal(PUPIL_REFUSALS.NOTHING_TO_SPLIT);
  const staying = work.results.length - results.length;
  return { first, second: { ...second, loginKey }, entryAt, isUndone, visits, results, staying };
}

/** Whether the first child is left with no login, because the second child keeps it, or another pupil has it now. */
export function losesLogin(school: Draft, { first, second, isUndone }: Split): boolean {
  if (isLocal(first) || isUndone) return false;
  if (first.loginKey === second.loginKey) return true;
  const owner = school.ownerOf(first.loginKey);
  if (owner !== undefined && owner !== first.id) return true;
  const isAnotherPupilHere = (other: Enrolment) =>
    other.uai === school.uai && other.id !== first.id && isPresent(other);
  return school.withKey(first.loginKey).some(isAnotherPupilHere);
}

/**
 * The first child gets back the enrolment that they had before the entry. If they had left, they are a leaver again.
 */
function putBackFirstChild(school: Draft, split: Split): void {
  const { first } = split;
  let pupil: Enrolment = { ...first, state: 'enrolled', leftFrom: null, leftAt: null, purgeAt: null };
  // They keep the date on which they left, but the delay before the purge starts again.
  if (hasLeft(first)) pupil = leave(pupil, { ...school.departure, leftAt: first.leftAt ?? school.now });
  school.set(losesLogin(school, split) ? withoutLogin(pupil) : pupil);
}

function enrolSecondChild(school: Draft, split: Split, local?: Account & Login): Enrolment {
  const { first, second, entryAt, isUndone } = split;
  const occasion = { at: entryAt, listed: !!second.listedAt };
  if (local) {
    const siecleId = second.siecleId === first.siecleId ? null : second.siecleId;
    return school.set(newEnrolment(school.uai, local, 'enrolled', { ...second, siecleId, ...local }, occasion));
  }

  // If the entry was undone, the second child may have been enrolled properly since.
  const holder = school.holderOf(second.loginKey);
  const isSecondChild = (pupil: Enrolment) =>
    pupil.id !== first.id && isEnrolled(pupil) && isKnownName([pupil], second);
  if (isUndone && holder && isSecondChild(holder)) return holder;

  const isLoginInUse = school.confirmedWithKey(second.loginKey).length > 0 || (!!holder && isPresent(holder));
  if (!isLoginInUse) return enrol(school, second, occasion);
  // A split takes a login from nobody else, so the second child is enrolled with none.
  const pupil = newEnrolment(school.uai, school.openAccount(), 'enrolled', second, occasion);
  return school.set(withoutLogin(pupil));
}

/**
 * Carries out a split, and returns the second child. If that child is a local pupil, `local` is their new account and
 * login.
 */
export function splitAccount(school: Draft, split: Split, local?: Account & Login): Enrolment {
  const { first, second, results, visits, entryAt } = split;
  putBackFirstChild(school, split);

  let pupil = enrolSecondChild(school, split, local);
  // Their sign-ins on the shared account count, so that pages do not show them as never having come.
  const lastSignInAt = Math.max(second.lastSignInAt ?? 0, ...visits.map(({ at }) => at));
  if (!pupil.firstSignInAt && lastSignInAt > entryAt) pupil = { ...pupil, firstSignInAt: lastSignInAt, lastSignInAt };
  school.set(markDistinctFrom(pupil, first.id));

  school.transfers.push({ from: first.id, to: pupil.id, resultIds: idsOf(results), visitIds: idsOf(visits) });
  // The second child may still have a session on the first child's account.
  school.accountsToSignOut.add(first.id);
  return pupil;
}
