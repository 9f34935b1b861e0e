import { detailsOf, groupBy } from '../../../../basics';
import { changesIdentity, type EnrolmentChange, type Visit } from '../change';
import { begin, setAside, type Newcomer } from '../decide/transitions';
import type { Draft } from '../draft';
import { accountOf, isConfirmed, isLocal, isMerged, type Enrolment } from '../enrolment';
import { ruleForAccount } from '../match/known-names';
import { isNamed, likenessOf, nameKey } from '../match/likeness';
import { setAsideFor } from '../match/set-aside';
import { transferVisits } from '../results';

// An entry has been taken back. Whoever it let into an account, and who would not get in now, takes their results away.

/** Whether the change may have let someone into the account that it leaves the pupil with. */
export function mayHaveLetIn(change: EnrolmentChange): boolean {
  const { before, after } = change;
  if (!before || !after || isLocal(after) || !isConfirmed(after) || !isConfirmed(before)) return false;
  return changesIdentity(change) || before.mergedInto !== after.mergedInto;
}

/** A visit that came through a merged account's login is that account's again. */
function giveBackToUnmerged(school: Draft, { before, after }: EnrolmentChange, entryAt: number): void {
  if (!before || !after?.mergedInto || school.ownerOf(before.loginKey) !== accountOf(before)) return;
  const from = after.mergedInto;
  const visits = school.workOf(from).visits.filter(({ at, loginKey }) => at >= entryAt && loginKey === before.loginKey);
  if (visits.length && from !== accountOf(before)) transferVisits(school, from, accountOf(before), visits, entryAt);
}

/**
 * A visit is another child's if its name or class is not the account's, or if it came by a login that only the
 * withdrawn answer tied to the account. A new login alone says nothing: that is also what a change of ENT looks like.
 */
function isAnotherChild(school: Draft, { after, isAnswer }: EnrolmentChange, visit: Visit): boolean {
  const id = after?.id ?? '';
  if (visit.loginKey !== after?.loginKey) return false;
  if (isAnswer && school.ownerOf(visit.loginKey) !== id) return true;
  const enrolments = [...school.ofAccount(id), ...school.mergedInto(id)];
  return ruleForAccount(enrolments, { ...visit, className: isAnswer ? visit.className : '' }, false) !== 'known-login';
}

function openAside(school: Draft, child: Newcomer): Enrolment {
  const fresh = begin(school.uai, school.openAccount(), 'enrolled', child, { at: school.now, listed: true });
  return school.set(setAside(fresh, school.departure));
}

/** Sets an account aside for each other child who came since the entry, with their visits and what those earned. */
function setOthersAside(school: Draft, change: EnrolmentChange, entryAt: number): void {
  const { before, after } = change;
  if (!before || !after || isMerged(after) || before.id !== after.id) return;
  const { visits } = school.workOf(after.id);
  const strangers = visits.filter((visit) => visit.at >= entryAt && isAnotherChild(school, change, visit));
  // With no name from the ENT, the entry's may be the only one that this child was given.
  const given = likenessOf(before, after) === 'same' ? undefined : after;
  const detailsOfChild = (visit: Visit) => (isNamed(visit) || !given ? visit : given);
  for (const own of groupBy(strangers, (visit) => nameKey(detailsOfChild(visit))).values()) {
    const visit = own.at(-1) as Visit;
    const { origin, login, loginKey } = visit;
    const child = { ...detailsOf(detailsOfChild(visit)), className: after.className, origin, login, loginKey };
    const { id } = setAsideFor(school, { ...child, login: visit }) ?? openAside(school, child);
    transferVisits(school, after.id, id, own, entryAt);
  }
}

/** `change` has just been taken back in the draft. */
export function giveResultsBack(school: Draft, change: EnrolmentChange, entryAt: number): void {
  giveBackToUnmerged(school, change, entryAt);
  setOthersAside(school, change, entryAt);
}
