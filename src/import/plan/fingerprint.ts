import { createHash } from 'node:crypto';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { idsOf } from '../../basics';
import { inChunks } from '../../platform';
import type { Review } from './review';

/** Two reviews have the same fingerprint only if applying them would make the same changes, leavers included. */
export async function fingerprintOf(review: Review): Promise<string> {
  const displacedIds = idsOf(review.displaced).sort();
  const leaverIds = idsOf(review.leavers).sort();
  const hash = createHash('sha256');
  hash.update(JSON.stringify([review.losses, displacedIds, leaverIds]));
  // Making the review has just kept other requests waiting.
  await letOthersRun();
  await inChunks(review.rows, (rows) => hash.update(JSON.stringify(rows)));
  return hash.digest('base64url');
}
