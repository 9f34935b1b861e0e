import type { Database as Connection } from 'better-sqlite3';
import type { DataSource, QueryRunner } from 'typeorm';
import type { BetterSqlite3Driver } from 'typeorm/driver/better-sqlite3/BetterSqlite3Driver';
import { BetterSqlite3QueryRunner } from 'typeorm/driver/better-sqlite3/BetterSqlite3QueryRunner';

/**
 * TypeORM gives every caller the same SQLite connection, so statements land in whichever transaction is open and are
 * lost with its rollback. Here each caller waits for its turn, and keeps it until its transaction ends.
 */
export function takeTurns(dataSource: DataSource): void {
  const driver = dataSource.driver as BetterSqlite3Driver;
  let lastInLine = Promise.resolve();

  function waitForTurn(): Promise<() => void> {
    const ahead = lastInLine;
    return new Promise((granted) => {
      lastInLine = new Promise((leave) => void ahead.then(() => granted(leave)));
    });
  }

  class TurnTakingRunner extends BetterSqlite3QueryRunner {
    private leave?: () => void;

    override async query(sql: string, parameters?: unknown[], structured?: boolean): Promise<unknown> {
      this.leave ??= await waitForTurn();
      try {
        // Taking the write lock at once makes another process wait, where upgrading a read would fail.
        return await super.query(sql === 'BEGIN TRANSACTION' ? 'BEGIN IMMEDIATE' : sql, parameters, structured);
      } finally {
        if (!(driver.databaseConnection as Connection).inTransaction) this.endTurn();
      }
    }

    /** As on a server, a statement that comes after its transaction has ended is refused, not committed alone. */
    override release(): Promise<void> {
      this.isReleased = true;
      return super.release();
    }

    private endTurn(): void {
      this.leave?.();
      this.leave = undefined;
    }
  }

  driver.createQueryRunner = () => new TurnTakingRunner(driver) as QueryRunner;
}
