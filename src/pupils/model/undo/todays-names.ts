import type { Division, DivisionChange } from '../change';
import { renameGroup, withDetails } from '../decide/transitions';
import type { Draft } from '../draft';
import type { Enrolment } from '../enrolment';

// The journal names classes and groups as they were called at the time. If an entry took Zoé out of the 6e A, and that
// class is now called 6e 1, undoing the entry must put her in 6e 1.

export interface Renaming {
  kind: Division['kind'];
  from: string;
  to: string;
}

/** Whether the school has this division today. The entries of version 1.2.0 have no id for a class that was merged. */
function existsToday(school: Draft, { kind, id, name }: Division): boolean {
  return school.divisions.some((one) => one.kind === kind && (id === null ? one.name === name : one.id === id));
}

/** The renamings in these changes, which are oldest first. A merge counts as one, unless the merged class is back. */
export function renamingsIn(school: Draft, changes: DivisionChange[]): Renaming[] {
  const renamings: Renaming[] = [];
  for (const { before, after, mergedInto } of changes) {
    if (!before) continue;
    if (!after && existsToday(school, before)) continue;
    const to = after ? after.name : mergedInto;
    if (to !== undefined && to !== before.name) renamings.push({ kind: before.kind, from: before.name, to });
  }
  return renamings;
}

/** An enrolment from the journal, with its class and groups under the names that they have today. */
export function inTodaysNames(pupil: Enrolment, renamings: Renaming[]): Enrolment {
  let renamed = pupil;
  for (const { kind, from, to } of renamings) {
    if (kind === 'group') renamed = renameGroup(renamed, from, to);
    else if (renamed.className === from) renamed = withDetails(renamed, { className: to });
  }
  return renamed;
}
