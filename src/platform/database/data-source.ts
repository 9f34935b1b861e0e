import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Database as Connection } from 'better-sqlite3';
import { createConnection, type RowDataPacket } from 'mysql2/promise';
import { DataSource } from 'typeorm';
import { codeOf, fold, SECOND } from '../../basics';
import { MIGRATIONS } from './migrations';
import { takeTurns } from './sqlite-turns';

export type EntityClass<Entity = object> = new () => Entity;

/** The data source for a DATABASE_URL, not yet connected. */
export async function createDataSource(databaseUrl: string, entities: EntityClass[]): Promise<DataSource> {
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
        connection.function('fold', { deterministic: true }, (text) => fold(String(text ?? '')));
      },
    });
    takeTurns(dataSource);
    return dataSource;
  }
  const { user, ...server } = serverOptions(new URL(databaseUrl));
  return new DataSource({
    ...schema,
    ...server,
    type: await serverKind({ user, ...server }),
    username: user,
    charset: 'utf8mb4_bin',
    timezone: 'Z',
    bigNumberStrings: false,
    trace: false,
    poolSize: 16,
  });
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

function serverOptions(url: URL) {
  const caFile = url.searchParams.get('ssl-ca');
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || 3306),
    user: decodeURIComponent(url.username),
    password: decodeURIComponent(url.password),
    database: decodeURIComponent(url.pathname.slice(1)),
    ssl: caFile ? { ca: readFileSync(caFile), verifyIdentity: true } : undefined,
    connectTimeout: 5 * SECOND,
  };
}

/** TypeORM reads the schemas of MariaDB and MySQL differently, and one URL scheme serves both. */
async function serverKind(options: ReturnType<typeof serverOptions>): Promise<'mariadb' | 'mysql'> {
  const connection = await createConnection(options);
  try {
    const [[row]] = await connection.query<RowDataPacket[]>('SELECT VERSION() AS version');
    return /mariadb/i.test(String(row?.version)) ? 'mariadb' : 'mysql';
  } finally {
    await connection.end();
  }
}
