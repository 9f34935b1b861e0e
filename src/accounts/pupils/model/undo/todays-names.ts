import type { Division, DivisionChange } from '../change';
import { describe, renameGroup } from '../decide/transitions';
import type { Draft } from '../draft';
import type { Enrolment } from '../enrolment';

// The journal names classes and groups as they were called then. Going back to one means going to it under today's name.

export interface Renaming {
  kind: Division['kind'];
  from: string;
  to: string;
}

/** What these changes, oldest first, did to names. A merge counts for as long as the class that went is not back. */
export function renamingsIn(school: Draft, changes: DivisionChange[]): Renaming[] {
  const renamings: Renaming[] = [];
  for (const { before, after, mergedInto } of changes) {
    if (!before) continue;
    const isBack = school.divisions.some(({ kind, id }) => kind === before.kind && id === before.id);
    const to = after?.name ?? (isBack ? undefined : mergedInto);
    if (to !== undefined && to !== before.name) renamings.push({ kind: before.kind, from: before.name, to });
  }
  return renamings;
}

export function inTodaysNames(pupil: Enrolment, renamings: Renaming[]): Enrolment {
  let renamed = pupil;
  for (const { kind, from, to } of renamings) {
    if (kind === 'group') renamed = renameGroup(renamed, from, to);
    else if (renamed.className === from) renamed = describe(renamed, { className: to });
  }
  return renamed;
}
