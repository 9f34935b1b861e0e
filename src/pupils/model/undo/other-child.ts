import { detailsOf, groupBy } from '../../../basics';
import { changesLoginOrName, type EnrolmentChange, type Visit } from '../change';
import { newEnrolment, setAside, type Newcomer } from '../decide/transitions';
import type { Draft } from '../draft';
import { accountOf, isConfirmed, isLocal, isMerged, type Enrolment } from '../enrolment';
import { ruleForAccount } from '../match/known-names';
import { hasOtherFirstName, isNamed, likenessOf, nameKey } from '../match/likeness';
import { pupilKnownAs, setAsideFor } from '../match/set-aside';
import { isAfterEntry, transferVisits, visitsBehind } from '../results';

// An entry has been taken back. Whoever it let into an account, and who would not get in now, takes their results away.

/** Whether the change may have let someone into an account that was already another child's. */
export function mayHaveLetIn(change: EnrolmentChange): boolean {
  const { before, after, answer } = change;
  if (!after || isLocal(after) || !isConfirmed(after)) return false;
  if (!before || !isConfirmed(before)) return answer === 'given';
  return changesLoginOrName(change) || before.mergedInto !== after.mergedInto;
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
function isAnotherChild(school: Draft, { after, answer }: EnrolmentChange, visit: Visit): boolean {
  const isAnswer = answer === 'given';
  const id = after?.id ?? '';
  if (visit.loginKey !== after?.loginKey) return false;
  if (isAnswer && school.ownerOf(visit.loginKey) !== id) return true;
  const enrolments = [...school.ofAccount(id), ...school.mergedInto(id)];
  return ruleForAccount(enrolments, { ...visit, className: isAnswer ? visit.className : '' }, false) !== 'known-login';
}

function openAside(school: Draft, child: Newcomer): Enrolment {
  const fresh = newEnrolment(school.uai, school.openAccount(), 'enrolled', child, { at: school.now, listed: true });
  return school.set(setAside(fresh, school.departure));
}

/** Each other child who came since the entry takes their visits and results to their own account, or to one set aside. */
function setOthersAside(school: Draft, change: EnrolmentChange, entryAt: number): void {
  const { before, after } = change;
  if (!after || isMerged(after) || (before && before.id !== after.id)) return;
  const { visits } = school.workOf(after.id);
  const strangers = visits.filter((visit) => visit.at >= entryAt && isAnotherChild(school, change, visit));
  // With no name from the ENT, the entry's may be the only one that this child was given.
  const given = before && likenessOf(before, after) === 'same' ? undefined : after;
  const detailsOfChild = (visit: Visit) => (isNamed(visit) || !given ? visit : given);
  for (const own of groupBy(strangers, (visit) => nameKey(detailsOfChild(visit))).values()) {
    const visit = own.at(-1) as Visit;
    const { origin, login, loginKey } = visit;
    const child = { ...detailsOf(detailsOfChild(visit)), className: after.className, origin, login, loginKey };
    const enrolled = pupilKnownAs(school, child);
    if (enrolled?.id === after.id) continue;
    const { id } = enrolled ?? setAsideFor(school, { ...child, login: visit }) ?? openAside(school, child);
    transferVisits(school, after.id, id, own, entryAt);
  }
}

/** `change` has just been taken back in the draft. */
export function giveResultsBack(school: Draft, change: EnrolmentChange, entryAt: number): void {
  giveBackToUnmerged(school, change, entryAt);
  setOthersAside(school, change, entryAt);
}

/** Whether the change gave the account another first name or an answer. It may then have had two children. */
export function mayHaveHadTwo({ before, after, answer }: EnrolmentChange): boolean {
  if (!before || before.id !== after?.id || !isConfirmed(before)) return false;
  return answer === 'given' || hasOtherFirstName(likenessOf(before, after));
}

/** Whether the account keeps a result since the entry, and no visit says by what name its child came. */
export function keepsUnnamedResults(school: Draft, id: string, entryAt: number): boolean {
  const { results, visits } = school.workOf(id);
  const visitBehind = visitsBehind(visits);
  return results.some((result) => isAfterEntry(result, entryAt) && !isNamed(visitBehind(result) ?? null));
}
