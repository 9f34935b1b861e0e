import { createHash } from 'node:crypto';
import { idsOf } from '../../basics';
import type { Review } from './review';

/** Two reviews have the same fingerprint only if applying them would make the same changes, leavers included. */
export function fingerprintOf({ losses, displaced, leavers, rows }: Review): string {
  const changes = [losses, idsOf(displaced).sort(), idsOf(leavers).sort(), rows];
  return createHash('sha256').update(JSON.stringify(changes)).digest('base64url');
}
