import { createHash } from 'node:crypto';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { idsOf } from '../../basics';
import { inChunks } from '../../platform';
import type { Review } from './review';

/** Equal for two reviews only if applying them would do the same thing, under the same word on absent pupils. */
export async function fingerprintOf(review: Review): Promise<string> {
  const hash = createHash('sha256').update(
    JSON.stringify([review.losses, idsOf(review.displaced).sort(), idsOf(review.leavers).sort()]),
  );
  // Planning has just held the event loop.
  await letOthersRun();
  await inChunks(review.rows, (rows) => hash.update(JSON.stringify(rows)));
  return hash.digest('base64url');
}
