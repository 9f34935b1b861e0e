import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { digest, MINUTE, randomToken, SECOND } from '../../basics';
import { batchedWrite } from '../database/batched';
import { insertRows } from '../database/bulk';
import { Database } from '../database/database';
import { Tally } from '../throttle/tally.entity';

const READY_WITHIN = 2 * SECOND;

/** Commits a row, as a sign-in must: a server that is read-only, full or frozen still answers a read. */
@Injectable()
export class Readiness {
  /** This instance's own row, which the purge deletes once it is gone. */
  private readonly key = digest(randomToken());

  private readonly probe = batchedWrite(async (callers: null[]) => {
    const row = { key: this.key, count: 0, expiresAt: Date.now() + MINUTE };
    await insertRows(this.db.manager, Tally, [row], ['expiresAt']);
    return callers.map(() => true);
  });

  constructor(private readonly db: Database) {}

  canWrite(): Promise<boolean> {
    return Promise.race([this.probe(null).catch(() => false), sleep(READY_WITHIN, false, { ref: false })]);
  }
}
