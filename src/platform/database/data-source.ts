import { setTimeout as sleep } from 'node:timers/promises';
import type { Database as Connection } from 'better-sqlite3';
import { createConnection, type ConnectionOptions, type RowDataPacket } from 'mysql2/promise';
import { DataSource } from 'typeorm';
import { codeOf, SECOND } from '../../basics';
import { enforceDeadlines, type Workload } from './deadlines';
import type { EntityClass } from './entity-class';
import { MIGRATIONS } from './migrations';
import { connectionOptions, sslModeOf } from './server-url';
import { takeTurns } from './sqlite-turns';

const POOL_SIZE = 16;

/** The data source for a DATABASE_URL, not yet connected. */
export async function createDataSource(
  databaseUrl: string,
  entities: EntityClass[],
  workload: Workload,
): Promise<DataSource> {
  const schema = { entities, migrations: MIGRATIONS };
  if (databaseUrl.startsWith('sqlite:')) {
    const dataSource = new DataSource({
      ...schema,
      type: 'better-sqlite3',
      database: databaseUrl.replace(/^sqlite:(\/\/)?/, ''),
      timeout: 15 * SECOND,
      prepareDatabase: async (connection: Connection) => {
        await enableWal(connection);
        connection.pragma('synchronous = FULL');
        connection.pragma('secure_delete = ON');
      },
    });
    takeTurns(dataSource);
    return dataSource;
  }
  const { type, options } = await greetServer(new URL(databaseUrl));
  const dataSource = new DataSource({
    ...schema,
    type,
    database: options.database,
    charset: 'utf8mb4_bin',
    timezone: 'Z',
    bigNumberStrings: false,
    trace: false,
    poolSize: POOL_SIZE,
    // Idle connections close before a firewall forgets them. mysql2 sees to that only if `maxIdle` is below the size.
    extra: { ...options, maxIdle: POOL_SIZE - 1, idleTimeout: 30 * SECOND, gracefulEnd: true },
  });
  enforceDeadlines(dataSource, workload);
  return dataSource;
}

/** While another process writes, switching to WAL fails at once, whatever the timeout. */
async function enableWal(connection: Connection, attemptsLeft = 100): Promise<void> {
  try {
    connection.pragma('journal_mode = WAL');
  } catch (error) {
    if (codeOf(error) !== 'SQLITE_BUSY' || !attemptsLeft) throw error;
    await sleep(50);
    await enableWal(connection, attemptsLeft - 1);
  }
}

async function greetServer(url: URL): Promise<{ type: 'mariadb' | 'mysql'; options: ConnectionOptions }> {
  const options = connectionOptions(url);
  try {
    return { type: await serverKind(options), options };
  } catch (error) {
    if (sslModeOf(url) !== 'PREFERRED' || codeOf(error) !== 'HANDSHAKE_NO_SSL_SUPPORT') throw error;
    const inClear = { ...options, ssl: undefined };
    return { type: await serverKind(inClear), options: inClear };
  }
}

/** TypeORM reads the schemas of MariaDB and MySQL differently, and one URL scheme serves both. */
async function serverKind(options: ConnectionOptions): Promise<'mariadb' | 'mysql'> {
  const connection = await createConnection(options);
  try {
    const [[row]] = await connection.query<RowDataPacket[]>({
      sql: 'SELECT VERSION() AS version',
      timeout: options.connectTimeout,
    });
    await connection.end();
    return /mariadb/i.test(String(row?.version)) ? 'mariadb' : 'mysql';
  } finally {
    // After a timeout, a polite end would queue behind the unanswered statement.
    connection.destroy();
  }
}
