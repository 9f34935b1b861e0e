import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { digest, MINUTE, randomToken, SECOND } from '../../basics';
import { batchedWrite } from '../database/batched';
import { insertRows } from '../database/bulk';
import { Database } from '../database/database';
import { Tally } from '../throttle/tally.entity';

const READY_WITHIN = 2 * SECOND;

/**
 * Tests the database by writing a row, as a sign-in must. A read would succeed on a read-only, full or frozen server.
 */
@Injectable()
export class Readiness {
  /** The key of this instance's row. The row expires soon after the instance stops, and the purge deletes it. */
  private readonly key = digest(randomToken());

  private readonly writeRow = batchedWrite(async (callers: null[]) => {
    const row = { key: this.key, count: 0, expiresAt: Date.now() + MINUTE };
    await insertRows(this.db.manager, Tally, [row], ['expiresAt']);
    return callers.map(() => true);
  });

  constructor(private readonly db: Database) {}

  canWrite(): Promise<boolean> {
    const written = this.writeRow(null).catch(() => false);
    const tooLate = sleep(READY_WITHIN, false, { ref: false });
    return Promise.race([written, tooLate]);
  }
}
