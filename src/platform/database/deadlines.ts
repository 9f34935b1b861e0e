import type { Socket } from 'node:net';
import type { PoolConnection } from 'mysql2';
import type { DataSource } from 'typeorm';
import type { MysqlDriver } from 'typeorm/driver/mysql/MysqlDriver';
import { MysqlQueryRunner } from 'typeorm/driver/mysql/MysqlQueryRunner';
import { MINUTE, SECOND } from '../../basics';
import { ROWS_PER_STATEMENT } from './bulk';
import { isWrongServer } from './failures';

const CONNECTION_WAIT = 5 * SECOND;
const TRANSACTION_LOCK_WAIT_SECONDS = 50;
/** The server then rolls back, and unlocks, what a vanished connection left open. */
const ABANDONED_AFTER_SECONDS = 120;

const SESSION_SETTINGS = [
  // At the default level, a statement also locks the rows and the gaps that it merely passes over.
  'SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED',
  // From 200 values, an IN list is otherwise planned from averages, and an index that is mostly NULL is read whole.
  `SET eq_range_index_dive_limit = ${ROWS_PER_STATEMENT}`,
];

/** How long a statement may take. In a transaction, it may first wait for a lock that an import holds. */
const STATEMENT_DEADLINES = {
  serving: { alone: 10 * SECOND, inTransaction: MINUTE },
  command: { alone: 10 * MINUTE, inTransaction: 10 * MINUTE },
  // Giving up on a change of schema would leave it half made.
  migration: undefined,
};
export type Workload = keyof typeof STATEMENT_DEADLINES;

type Connection = PoolConnection & { stream: Socket };

const timedOut = (message: string) => Object.assign(new Error(message), { code: 'ETIMEDOUT' });

/** Bounds every wait on a database server, and replaces the connections that can no longer be trusted. */
export function enforceDeadlines(dataSource: DataSource, workload: Workload): void {
  const driver = dataSource.driver as MysqlDriver;
  const obtain = driver.obtainMasterConnection.bind(driver) as () => Promise<Connection>;
  const deadlines = STATEMENT_DEADLINES[workload];
  const shortestLockWait = dataSource.options.type === 'mariadb' ? 0 : 1;
  const known = new WeakMap<Connection, { generation: number; lockWait?: number }>();
  let generation = 0;

  /** What silenced one connection, or demoted its server, has most likely reached the others of its time. */
  function distrustPeersOf(connection: Connection): void {
    if (known.get(connection)?.generation === generation) generation++;
  }

  async function trustedConnection(): Promise<Connection> {
    for (;;) {
      const connection = await obtain();
      if (!known.has(connection)) {
        known.set(connection, { generation });
        // The pool listens for one error only, and a second would end the process.
        connection.on('error', () => undefined);
      }
      if (known.get(connection)?.generation === generation) return connection;
      connection.destroy();
      connection.stream.destroy();
    }
  }

  driver.obtainMasterConnection = () =>
    new Promise((resolve, reject) => {
      const coming = trustedConnection();
      const timer = setTimeout(() => {
        reject(timedOut('no database connection came free in time'));
        coming.then((late) => late.release(), reject);
      }, CONNECTION_WAIT);
      void coming.then(resolve, reject).finally(() => clearTimeout(timer));
    });

  class BoundedRunner extends MysqlQueryRunner {
    override async query(sql: string, parameters?: unknown[], structured?: boolean): Promise<unknown> {
      if (this.isReleased) return super.query(sql, parameters, structured);
      const connection = (await this.connect()) as Connection;
      const deadline = this.mayQueue ? deadlines?.inTransaction : deadlines?.alone;
      const giveUp = () => {
        distrustPeersOf(connection);
        // This fails the statement and takes the connection out of the pool. Whether it was applied is unknown.
        connection.stream.destroy(timedOut('the database did not answer in time'));
      };
      const timer = deadline && setTimeout(giveUp, deadline);
      try {
        await this.configure(connection);
        return await super.query(sql, parameters, structured);
      } catch (error) {
        if (isWrongServer(error)) distrustPeersOf(connection);
        throw error;
      } finally {
        clearTimeout(timer);
      }
    }

    private get mayQueue(): boolean {
      return this.isTransactionActive && !(this.data as { isBrief?: boolean }).isBrief;
    }

    /** A lone statement does not queue for a locked row, holding a connection and its batch: it is tried again. */
    private async configure(connection: Connection): Promise<void> {
      const state = known.get(connection);
      const lockWait = this.mayQueue ? TRANSACTION_LOCK_WAIT_SECONDS : shortestLockWait;
      if (!state || state.lockWait === lockWait) return;
      if (state.lockWait === undefined) for (const setting of SESSION_SETTINGS) await super.query(setting);
      await super.query(`SET innodb_lock_wait_timeout = ${lockWait}, wait_timeout = ${ABANDONED_AFTER_SECONDS}`);
      state.lockWait = lockWait;
    }
  }

  driver.createQueryRunner = (mode) => new BoundedRunner(driver, mode);
}
