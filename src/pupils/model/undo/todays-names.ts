import type { Division, DivisionChange } from '../change';
import { withDetails, renameGroup } from '../decide/transitions';
import type { Draft } from '../draft';
import type { Enrolment } from '../enrolment';

// The journal names classes and groups as they were called then. Going back to one means going to it under today's name.

export interface Renaming {
  kind: Division['kind'];
  from: string;
  to: string;
}

/** The entries of version 1.2.0 have no id for a class that was merged away. */
function isBack(school: Draft, { kind, id, name }: Division): boolean {
  return school.divisions.some((one) => one.kind === kind && (id === null ? one.name === name : one.id === id));
}

/** What these changes, oldest first, did to names. A merge counts for as long as the class that went is not back. */
export function renamingsIn(school: Draft, changes: DivisionChange[]): Renaming[] {
  const renamings: Renaming[] = [];
  for (const { before, after, mergedInto } of changes) {
    if (!before) continue;
    const to = after?.name ?? (isBack(school, before) ? undefined : mergedInto);
    if (to !== undefined && to !== before.name) renamings.push({ kind: before.kind, from: before.name, to });
  }
  return renamings;
}

export function inTodaysNames(pupil: Enrolment, renamings: Renaming[]): Enrolment {
  let renamed = pupil;
  for (const { kind, from, to } of renamings) {
    if (kind === 'group') renamed = renameGroup(renamed, from, to);
    else if (renamed.className === from) renamed = withDetails(renamed, { className: to });
  }
  return renamed;
}
