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
  let lastTurnEnded = Promise.resolve();

  /** Resolves when every earlier turn has ended, to the function that ends this one. */
  function waitForTurn(): Promise<() => void> {
    const previousTurnEnded = lastTurnEnded;
    return new Promise((startTurn) => {
      lastTurnEnded = new Promise((endTurn) => {
        void previousTurnEnded.then(() => startTurn(endTurn));
      });
    });
  }

  class TurnTakingRunner extends BetterSqlite3QueryRunner {
    /** Set while it is this runner's turn. */
    private letNextIn?: () => void;

    override async query(sql: string, parameters?: unknown[], structured?: boolean): Promise<unknown> {
      this.letNextIn ??= await waitForTurn();
      try {
        // IMMEDIATE waits for the write lock at the start. A transaction that asked for it only after a read would
        // fail if another process was writing.
        const statement = sql === 'BEGIN TRANSACTION' ? 'BEGIN IMMEDIATE' : sql;
        return await super.query(statement, parameters, structured);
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
      this.letNextIn?.();
      this.letNextIn = undefined;
    }
  }

  driver.createQueryRunner = () => new TurnTakingRunner(driver) as QueryRunner;
}
