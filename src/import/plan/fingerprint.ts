import { createHash } from 'node:crypto';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { idsOf } from '../../basics';
import { inChunks } from '../../platform';
import type { Review } from './review';

export type IdentifiedReview = Review & {
  /** Equal for two reviews only if applying them would do the same thing, under the same word on absent pupils. */
  fingerprint: string;
};

export async function withFingerprint(review: Review): Promise<IdentifiedReview> {
  const hash = createHash('sha256').update(
    JSON.stringify([review.losses, idsOf(review.displaced).sort(), idsOf(review.leavers).sort()]),
  );
  // Planning has just held the event loop.
  await letOthersRun();
  await inChunks(review.rows, (rows) => hash.update(JSON.stringify(rows)));
  return { ...review, fingerprint: hash.digest('base64url') };
}
