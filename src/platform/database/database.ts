import { setTimeout as sleep } from 'node:timers/promises';
import type { DataSource, EntityManager } from 'typeorm';
import { isSqlite } from './engine';
import { isDeadlock, isDuplicate, isMissingParent } from './failures';

const ATTEMPTS = 6;

async function retrying<Result>(work: () => Promise<Result>, lostRace: (error: unknown) => boolean): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (attempt === ATTEMPTS || !lostRace(error)) throw error;
      await sleep(Math.random() * 20 * attempt);
    }
  }
}

export class Database {
  /** For reads outside a transaction. Inside one, use its own manager: on SQLite this one would wait for ever. */
  readonly manager: EntityManager;

  constructor(readonly dataSource: DataSource) {
    this.manager = dataSource.manager;
  }

  /** One statement that commits by itself, tried again after a deadlock. */
  write<Result>(statement: (manager: EntityManager) => Promise<Result>): Promise<Result> {
    return retrying(() => statement(this.manager), isDeadlock);
  }

  /** SQLite keeps deleted rows in its write-ahead log until that is emptied. */
  async dropDeletedBytes(): Promise<void> {
    if (isSqlite(this.manager)) await this.manager.query('PRAGMA wal_checkpoint(TRUNCATE)');
  }

  /**
   * All or nothing. The work starts over when another transaction got there first (a deadlock, a key just taken, a
   * row just deleted), so it must read what it relies on and touch nothing but the database.
   */
  transaction<Result>(work: (tx: EntityManager) => Promise<Result>): Promise<Result> {
    const isolation = isSqlite(this.manager) ? 'SERIALIZABLE' : 'READ COMMITTED';
    return retrying(
      () => this.dataSource.transaction(isolation, work),
      (error) => isDeadlock(error) || isDuplicate(error) || isMissingParent(error),
    );
  }
}
