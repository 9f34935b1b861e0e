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
const WAL_RETRIES = 100;
const WAL_RETRY_PAUSE_MS = 50;

type ServerKind = 'mariadb' | 'mysql';

/** The data source for a DATABASE_URL, not yet connected. */
export async function createDataSource(
  databaseUrl: string,
  entities: EntityClass[],
  workload: Workload,
): Promise<DataSource> {
  if (databaseUrl.startsWith('sqlite:')) return sqliteDataSource(databaseUrl, entities);
  return serverDataSource(new URL(databaseUrl), entities, workload);
}

function sqliteDataSource(databaseUrl: string, entities: EntityClass[]): DataSource {
  const dataSource = new DataSource({
    entities,
    migrations: MIGRATIONS,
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

async function serverDataSource(url: URL, entities: EntityClass[], workload: Workload): Promise<DataSource> {
  const { type, options } = await probeServer(url);
  const dataSource = new DataSource({
    entities,
    migrations: MIGRATIONS,
    type,
    database: options.database,
    charset: 'utf8mb4_bin',
    timezone: 'Z',
    bigNumberStrings: false,
    trace: false,
    poolSize: POOL_SIZE,
    // Idle connections close before a firewall forgets them. mysql2 closes them only if `maxIdle` < `poolSize`.
    extra: { ...options, maxIdle: POOL_SIZE - 1, idleTimeout: 30 * SECOND, gracefulEnd: true },
  });
  enforceDeadlines(dataSource, workload);
  return dataSource;
}

/** While another process writes, switching to WAL fails at once, whatever the timeout. */
async function enableWal(connection: Connection, retriesLeft = WAL_RETRIES): Promise<void> {
  try {
    connection.pragma('journal_mode = WAL');
  } catch (error) {
    if (codeOf(error) !== 'SQLITE_BUSY' || !retriesLeft) throw error;
    await sleep(WAL_RETRY_PAUSE_MS);
    await enableWal(connection, retriesLeft - 1);
  }
}

/** Connects once, to learn the kind of server and, under `ssl-mode=PREFERRED`, whether it offers TLS. */
async function probeServer(url: URL): Promise<{ type: ServerKind; options: ConnectionOptions }> {
  const options = connectionOptions(url);
  try {
    return { type: await serverKind(options), options };
  } catch (error) {
    if (sslModeOf(url) !== 'PREFERRED' || codeOf(error) !== 'HANDSHAKE_NO_SSL_SUPPORT') throw error;
    const withoutTls = { ...options, ssl: undefined };
    return { type: await serverKind(withoutTls), options: withoutTls };
  }
}

/** TypeORM reads the schemas of MariaDB and MySQL differently, and one URL scheme serves both. */
async function serverKind(options: ConnectionOptions): Promise<ServerKind> {
  const connection = await createConnection(options);
  try {
    const [[row]] = await connection.query<RowDataPacket[]>({
      sql: 'SELECT VERSION() AS version',
      timeout: options.connectTimeout,
    });
    await connection.end();
    return /mariadb/i.test(String(row?.version)) ? 'mariadb' : 'mysql';
  } finally {
    // After a timeout, `end()` would wait for the unanswered statement.
    connection.destroy();
  }
}
