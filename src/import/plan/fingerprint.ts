import { createHash } from 'node:crypto';
import { detailsOf, idsOf } from '../../basics';
import type { PlannedRow } from './plan';
import type { Review } from './review';

/**
 * Two reviews have the same fingerprint only if applying them would make the same changes. What becomes of absent
 * pupils and of unlisted groups is left out: the preview shows both outcomes, so a teacher may choose at the last moment.
 */
export function fingerprintOf({ losses, displaced, leavers, rows }: Review): string {
  const hash = createHash('sha256');
  hash.update(JSON.stringify([losses, idsOf(displaced).sort(), idsOf(leavers).sort()]));
  for (const row of rows) hash.update(JSON.stringify(factsOf(row)));
  return hash.digest('base64url');
}

function factsOf(row: PlannedRow): unknown[] {
  const { line, id, login, formerLogin, siecleId, restored, before, groups, joinedGroups, unlistedGroups = [] } = row;
  const listedGroups = groups?.filter((name) => !unlistedGroups.includes(name));
  const details = [detailsOf(row), before ?? detailsOf(row)];
  return [line, id, login, formerLogin, siecleId, restored, details, listedGroups, joinedGroups, unlistedGroups];
}
