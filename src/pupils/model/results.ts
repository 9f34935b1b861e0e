import { idsOf, SECOND } from '../../basics';
import type { Result, Transfer, Visit } from './change';
import type { Draft } from './draft';

// Whose result is this? That of the child whose visit to the account came last before it.

const secondOf = (instant: number) => Math.floor(instant / SECOND) * SECOND;

/** Results are dated to the second. One of an entry's own second was done before it: nobody works that fast. */
export const isAfterEntry = ({ at }: Result, entryAt: number) => at > secondOf(entryAt);

/** Returns what finds the visit that came last before a result. There is none for results older than all visits. */
export function visitsBehind(visits: Visit[]): (result: Result) => Visit | undefined {
  const latestFirst = visits.toSorted((left, right) => right.at - left.at);
  return (result) => latestFirst.find(({ at }) => secondOf(at) <= result.at);
}

/** The visits that may have earned an account's results: its own, and those of the accounts merged into it. */
export function visitsEarning(school: Draft, id: string): Visit[] {
  const merged = school.mergedInto(id).filter((pupil) => school.hasWorkOf(pupil.id));
  return [id, ...idsOf(merged)].flatMap((account) => school.storedWorkOf(account).visits);
}

/** Moves these visits, which came after an entry, and the results that they earned. */
export function transferVisits(school: Draft, from: string, to: string, visits: Visit[], entryAt: number): void {
  const visitBehind = visitsBehind(visitsEarning(school, from));
  const moved = new Set<Visit | undefined>(visits);
  const results = school
    .workOf(from)
    .results.filter((one) => isAfterEntry(one, entryAt) && moved.has(visitBehind(one)));
  school.transfers.push({ from, to, resultIds: idsOf(results), visitIds: idsOf(visits) });
}

/**
 * Labomep's session outlives the connector's, so a child may go on working on an account after being parted from it.
 * `visits` are all those that opened one account. Returns where such late results belong.
 */
export function lateTransfers(results: Result[], visits: Visit[]): Transfer[] {
  const visitBehind = visitsBehind(visits);
  return visits
    .filter(({ opened, account }) => account !== opened)
    .map((visit) => ({
      from: visit.opened,
      to: visit.account,
      resultIds: idsOf(results.filter((one) => isAfterEntry(one, visit.at) && visitBehind(one) === visit)),
      visitIds: [],
      isReturn: true,
    }))
    .filter(({ resultIds }) => resultIds.length);
}
