import { v7 as uuid } from 'uuid';
import { Refusal, type RefusalKind } from '../../basics';
import { PUPIL_REFUSALS } from '../refusals';
import { changesAccess, isUnchanged, subjectOf, type Change, type Changes, type Visit } from './change';
import { isIn } from './decide/divisions';
import { handBackSetAside } from './decide/merging';
import { detach } from './decide/purge';
import { leave, setAside, withoutLogin } from './decide/transitions';
import type { Draft } from './draft';
import { accountOf, isConfirmed, isEnrolled, isMerged, isPresent, type Enrolment } from './enrolment';
import { ruleForAccount } from './match/known-names';
import { isAfterEntry, visitsBehind, visitsEarning } from './results';

// What holds after every write, whoever planned it. The store calls `guard`, and nothing is written without it.

export interface Violation {
  invariant: keyof typeof INVARIANTS;
  /** The account that the change would harm. */
  account: string;
  refusal: RefusalKind;
}

type Fault = Omit<Violation, 'invariant'>;

const fault = (account: string, refusal = PUPIL_REFUSALS.UNSAFE_CHANGE): Fault => ({ account, refusal });

/** Whether a school can get to an account's results through this enrolment, now or by restoring or confirming it. */
const reaches = (pupil: Enrolment) => !isMerged(pupil) && (isConfirmed(pupil) || !!pupil.reference);

const isReachable = (school: Draft, id: string) => school.ofAccount(id).some(reaches);

/** The enrolments that a list of changes takes off their account, as they were. */
export function takenOff(changes: Change[]): Enrolment[] {
  const isTakenOff = ({ before, after }: Change) =>
    !!before && reaches(before) && !(after?.id === before.id && reaches(after));
  return changes.filter(isTakenOff).map(({ before }) => before as Enrolment);
}

/** 1. A login opens one account, and a school has each login and each account once. */
function oneAccountForALogin(school: Draft, { enrolments }: Changes): Fault[] {
  const faults: Fault[] = [];
  for (const { before, after: pupil } of enrolments.filter(changesAccess)) {
    // An account that others were merged into must stay.
    const isKept = (id: string) => school.ofAccount(id).some((one) => isConfirmed(one) && !isMerged(one));
    if (before && school.mergedInto(before.id).length && !isKept(before.id)) faults.push(fault(before.id));
    if (!pupil) continue;

    const sameLogin = school.withKey(pupil.loginKey).filter((other) => other !== pupil);
    const sameAccount = school.ofAccount(pupil.id).filter((other) => other !== pupil);
    const opensAnother = (other: Enrolment) => isConfirmed(other) && accountOf(other) !== accountOf(pupil);
    const isListedHere = (other: Enrolment) => other.uai === pupil.uai && isPresent(other);
    if ((isConfirmed(pupil) && sameLogin.some(opensAnother)) || (isPresent(pupil) && sameLogin.some(isListedHere)))
      faults.push(fault(pupil.id, PUPIL_REFUSALS.LOGIN_TAKEN));
    if (sameAccount.some(({ uai }) => uai === pupil.uai)) faults.push(fault(pupil.id));
    if (isConfirmed(pupil) && sameAccount.some(isMerged)) faults.push(fault(pupil.id));
    if (pupil.mergedInto && !isKept(pupil.mergedInto)) faults.push(fault(pupil.id));
  }
  return faults;
}

/** 2. Every result is on an account that some enrolment can reach, until a purge or an erasure removes both. */
function everyResultReachable(school: Draft, { enrolments, transfers }: Changes): Fault[] {
  const isClosed = (id: string) => school.purpose !== 'action' && school.closed.has(id);
  const vacated = takenOff(enrolments).filter(({ id }) => !isClosed(id) && school.workOf(id).results.length);
  const filled = transfers.filter(({ resultIds }) => resultIds.length);
  const lost = [...vacated.map(({ id }) => id), ...filled.map(({ to }) => to)].filter((id) => !isReachable(school, id));
  return [...lost, ...[...school.closed].filter((id) => !isClosed(id))].map((id) => fault(id));
}

/** Whether a visit came by this pupil's login, and either under their name or from their school. */
function mayBeOf(pupil: Enrolment, visit: Visit): boolean {
  if (visit.loginKey !== pupil.loginKey) return false;
  return visit.uai === pupil.uai || ruleForAccount([pupil], visit, false) === 'known-login';
}

/**
 * 3. A school moves no result off an account that another school has, unless it brought that result there, or the
 * result was earned by a visit that was plainly not by that school's pupil. Nor does it merge such an account away. All
 * that it can do to another school's enrolment is to withdraw or return a login, or to repoint a mere listing.
 */
function otherSchoolsUnharmed(school: Draft, { enrolments, transfers }: Changes): Fault[] {
  const faults: Fault[] = [];
  const elsewhere = (id: string) => school.ofAccount(id).filter((one) => one.uai !== school.uai && isConfirmed(one));
  for (const change of enrolments) {
    const { before, after } = change;
    if (after?.mergedInto && elsewhere(after.id).length) faults.push(fault(after.id, PUPIL_REFUSALS.SHARED_ACCOUNT));
    const pupil = subjectOf(change);
    if (pupil.uai === school.uai || school.purpose === 'erasure') continue;
    const isLoginAlone = before && after && isUnchanged({ before, after: { ...after, loginKey: before.loginKey } });
    const isListing = before && after && !isConfirmed(before) && !isConfirmed(after);
    if (!isLoginAlone && !isListing) faults.push(fault(pupil.id));
  }
  for (const { from, resultIds, isReturn } of transfers) {
    const others = elsewhere(from).map((pupil) => school.stored(pupil.enrolmentId) ?? pupil);
    if (isReturn || !others.length) continue;
    const visitBehind = visitsBehind(visitsEarning(school, from));
    const moved = school.storedWorkOf(from).results.filter(({ id }) => resultIds.includes(id));
    const mayBeTheirs = moved.map(visitBehind).some((visit) => !visit || others.some((one) => mayBeOf(one, visit)));
    if (mayBeTheirs) faults.push(fault(from, PUPIL_REFUSALS.SHARED_RESULTS));
  }
  return faults;
}

/**
 * 4. Labomep's tables agree with the enrolments. The store derives them from the changes, so what is left to check is
 * that no pupil stays in a class or a group that goes.
 */
function noPupilInVanishedDivision(school: Draft, { divisions }: Changes): Fault[] {
  const vanished = divisions
    .flatMap(({ before }) => before ?? [])
    .filter(({ kind, name }) => !school.division(kind, name));
  const pupils = vanished.length ? school.pupils : [];
  return pupils.filter((pupil) => vanished.some((division) => isIn(division, pupil))).map(({ id }) => fault(id));
}

/** Another school comes first: where it is the cause, the refusal should say so. */
const INVARIANTS = { otherSchoolsUnharmed, oneAccountForALogin, everyResultReachable, noPupilInVanishedDivision };

export function violationsIn(school: Draft, changes = school.changes): Violation[] {
  return Object.entries(INVARIANTS).flatMap(([invariant, check]) =>
    check(school, changes).map((found) => ({ invariant: invariant as Violation['invariant'], ...found })),
  );
}

/** Whether an account has results, or may still get some: Labomep's session outlives the connector's. */
export function isUsed(school: Draft, pupil: Enrolment): boolean {
  const { results, visits } = school.workOf(pupil.id);
  const hadVisits = school.storedWorkOf(pupil.id).visits.length > 0;
  return results.length > 0 || visits.length > 0 || (!hadVisits && !!pupil.firstSignInAt);
}

function isUsedSince(school: Draft, id: string, since: number): boolean {
  const { results, visits } = school.workOf(id);
  return results.some((result) => isAfterEntry(result, since)) || visits.some(({ at }) => at >= since);
}

/**
 * No plan has to think of invariant 2. Where one takes a pupil off an account that has been used, and no other school
 * has them enrolled, they stay as a leaver, whom the school can restore.
 */
export function keepUsedAccounts(school: Draft): void {
  for (const pupil of takenOff(school.enrolmentChanges)) {
    const others = school.ofAccount(pupil.id);
    const isRemoved = !school.find(pupil.enrolmentId);
    const isSafe = isRemoved
      ? others.some((other) => isEnrolled(other) || (other.uai === pupil.uai && reaches(other)))
      : others.some((other) => reaches(other) || isMerged(other));
    if (isSafe || pupil.uai !== school.uai || !isUsed(school, pupil)) continue;
    // It goes back to being only what it was: another school's leaver.
    if (others.some(reaches) && !isUsedSince(school, pupil.id, pupil.since)) continue;

    const listing = school.pupil(pupil.id);
    if (listing) detach(school, listing);
    if (!isRemoved) school.set(setAside({ ...pupil, enrolmentId: uuid() }, school.departure));
    else keepAsLeaver(school, pupil);
  }
}

/** Puts back, among the leavers, an enrolment that was removed. Its login may have gone to another account since. */
export function keepAsLeaver(school: Draft, pupil: Enrolment): void {
  const leaver = { ...leave(pupil, school.departure), purgeAt: school.departure.purgeAt };
  const isLoginTaken = (school.ownerOf(pupil.loginKey) ?? pupil.id) !== pupil.id;
  school.set(isLoginTaken ? withoutLogin(leaver) : leaver);
}

/** The changes to write. It refuses a draft that breaks an invariant. */
export function guard(school: Draft): Changes {
  if (school.purpose === 'action') {
    keepUsedAccounts(school);
    handBackSetAside(school);
  }
  const { changes } = school;
  const [violation] = violationsIn(school, changes);
  if (!violation) return changes;
  const isExpected = violation.refusal !== PUPIL_REFUSALS.UNSAFE_CHANGE;
  const detail = `${violation.invariant} would not hold for the account ${violation.account}`;
  throw new Refusal(violation.refusal, isExpected ? {} : { detail });
}
