import { idsOf, SECOND } from '../../basics';
import type { Result, Transfer, Visit } from './change';
import type { Draft } from './draft';

// A result names an account, not a child. When two children have used one account, a result belongs to the child whose
// visit came last before it. If Léa signs in at 9:00 and Léo at 10:00, a result of 9:30 is Léa's.

const startOfSecond = (instant: number) => Math.floor(instant / SECOND) * SECOND;

/**
 * Whether a result was earned after an instant, such as that of a journal entry. Results are dated to the second, and
 * one of that same second counts as before: nobody finishes an exercise so fast.
 */
export const isEarnedAfter = (result: Result, instant: number) => result.at > startOfSecond(instant);

/** Returns a function that finds the visit that earned a result. A result that is older than every visit has none. */
export function visitFinder(visits: Visit[]): (result: Result) => Visit | undefined {
  const latestFirst = visits.toSorted((left, right) => right.at - left.at);
  return (result) => latestFirst.find(({ at }) => startOfSecond(at) <= result.at);
}

/** The visits that may have earned an account's results: its own, and those of the accounts merged into it. */
export function visitsEarning(school: Draft, id: string): Visit[] {
  const merged = school.mergedInto(id).filter((pupil) => school.hasWorkOf(pupil.id));
  return [id, ...idsOf(merged)].flatMap((account) => school.storedWorkOf(account).visits);
}

/** Moves to another account these visits, which came after an entry, and the results that they earned. */
export function transferVisits(school: Draft, from: string, to: string, visits: Visit[], entryAt: number): void {
  const visitOf = visitFinder(visitsEarning(school, from));
  const movedVisits = new Set<Visit | undefined>(visits);
  const { results } = school.workOf(from);
  const movedResults = results.filter((result) => isEarnedAfter(result, entryAt) && movedVisits.has(visitOf(result)));
  school.transfers.push({ from, to, resultIds: idsOf(movedResults), visitIds: idsOf(visits) });
}

/**
 * The transfers that send late results to the account that now has their visit. `visits` are all those that opened one
 * account.
 *
 * Labomep's session outlives the connector's. So Léo, who was let into Léa's account, may go on earning results there
 * after a teacher has undone the mistake. Those are late results.
 */
export function lateTransfers(results: Result[], visits: Visit[]): Transfer[] {
  const visitOf = visitFinder(visits);
  const movedVisits = visits.filter(({ opened, account }) => account !== opened);
  const transfers: Transfer[] = [];
  for (const visit of movedVisits) {
    const late = results.filter((result) => isEarnedAfter(result, visit.at) && visitOf(result) === visit);
    if (!late.length) continue;
    transfers.push({ from: visit.opened, to: visit.account, resultIds: idsOf(late), visitIds: [], isReturn: true });
  }
  return transfers;
}
