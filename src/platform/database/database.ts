import type { DataSource, EntityManager } from 'typeorm';
import { isSqlite } from './engine';
import { retryWhileLocked, retryLostRaces } from './retries';

export class Database {
  /** For reads outside a transaction. Inside one, use its own manager: on SQLite this one would wait for ever. */
  readonly manager: EntityManager;

  constructor(readonly dataSource: DataSource) {
    this.manager = dataSource.manager;
  }

  /** One statement that commits by itself, tried again while its rows are locked. */
  write<Result>(statement: (manager: EntityManager) => Promise<Result>): Promise<Result> {
    return retryWhileLocked(() => statement(this.manager));
  }

  /** SQLite keeps deleted rows in its write-ahead log until that is emptied. */
  async dropDeletedBytes(): Promise<void> {
    if (isSqlite(this.manager)) await this.manager.query('PRAGMA wal_checkpoint(TRUNCATE)');
  }

  /**
   * The work starts over when another transaction got there first: a deadlock, a key just taken, a row just deleted.
   * So it must itself read what it relies on, and change nothing outside the database.
   */
  transaction<Result>(work: (tx: EntityManager) => Promise<Result>): Promise<Result> {
    if (isSqlite(this.manager)) return retryLostRaces(() => this.dataSource.transaction('SERIALIZABLE', work));
    // Connections to a server are already at READ COMMITTED.
    return retryLostRaces(() => this.dataSource.transaction(work));
  }

  /**
   * A transaction that a sign-in waits on. Like a statement outside a transaction, it has a short deadline, and fails
   * at once on a locked row. Call it inside `batchedWrite`, which tries again without holding a connection.
   */
  briefTransaction<Result>(work: (tx: EntityManager) => Promise<Result>): Promise<Result> {
    if (isSqlite(this.manager)) return this.transaction(work);
    return retryLostRaces(async () => {
      const runner = this.dataSource.createQueryRunner();
      // `BoundedRunner` reads this, in deadlines.ts.
      runner.data.isBrief = true;
      try {
        return await runner.manager.transaction(work);
      } finally {
        await runner.release();
      }
    });
  }
}
