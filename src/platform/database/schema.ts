import { isDeepStrictEqual } from 'node:util';
import { MigrationExecutor, type DataSource, type QueryRunner } from 'typeorm';
import { CommandError } from '../../basics';
import { isSqlite } from './engine';
import { giveWayToOthers } from './lock-waits';
import { listenTo, type Say } from './progress';

const LOCK_NAME = "CONCAT('migrate:', MD5(DATABASE()))";
const LOCK_WAIT_SECONDS = 600;

interface MigrateOptions {
  /** How long one statement keeps asking for a table that another connection holds. */
  waitSeconds: number;
  say: Say;
}

/** Applies the pending migrations and names them. Concurrent runs take turns, and the later finds nothing to do. */
export async function migrate(dataSource: DataSource, options: MigrateOptions): Promise<string[]> {
  const runner = dataSource.createQueryRunner();
  listenTo(runner, options.say);
  // TypeORM would print a failure on standard output, as well as throwing it.
  dataSource.logger.logMigration = () => undefined;
  const executor = new MigrationExecutor(dataSource, runner);
  // SQLite is in a transaction already. On a server, the first change of schema would commit it.
  executor.transaction = 'none';
  const work = async () => {
    refuseLaterSchema(dataSource, await appliedMigrations(runner));
    return (await executor.executePendingMigrations()).map(({ name }) => name);
  };
  try {
    return await (isSqlite(runner) ? aloneOnSqlite(runner, work) : aloneOnServer(runner, work, options));
  } finally {
    await runner.release();
  }
}

async function aloneOnSqlite<Result>(runner: QueryRunner, work: () => Promise<Result>): Promise<Result> {
  // Foreign keys can only be suspended outside a transaction, and rebuilding a table would otherwise cascade.
  await runner.beforeMigration();
  try {
    return await runner.manager.transaction(work);
  } finally {
    await runner.afterMigration();
  }
}

async function aloneOnServer<Result>(
  runner: QueryRunner,
  work: () => Promise<Result>,
  { waitSeconds, say }: MigrateOptions,
): Promise<Result> {
  const takeTurn = async (seconds: number) => {
    const [lock] = await runner.manager.query<{ taken: number | null }[]>(
      `SELECT GET_LOCK(${LOCK_NAME}, ${seconds}) AS taken`,
    );
    return lock?.taken === 1;
  };
  if (!(await takeTurn(0))) {
    say(`Waiting up to ${LOCK_WAIT_SECONDS} s for another \`migrate\` to end`);
    if (!(await takeTurn(LOCK_WAIT_SECONDS)))
      throw new CommandError('CONFLICT', 'another `migrate` is still running on this database');
  }
  try {
    await giveWayToOthers(runner, waitSeconds, say);
    return await work();
  } finally {
    await runner.query(`SELECT RELEASE_LOCK(${LOCK_NAME})`);
  }
}

const knownMigrations = ({ migrations }: DataSource) => migrations.map((migration) => migration.constructor.name);

async function appliedMigrations(runner: QueryRunner): Promise<string[]> {
  if (!(await runner.hasTable('migrations'))) return [];
  return (await runner.manager.query<{ name: string }[]>('SELECT name FROM migrations')).map(({ name }) => name);
}

function refuseLaterSchema(dataSource: DataSource, applied: string[]): void {
  const unknown = applied.filter((name) => !knownMigrations(dataSource).includes(name));
  if (unknown.length) {
    throw new CommandError('OUTDATED_SCHEMA', `the database schema is from a later version (${unknown.join(', ')})`);
  }
}

/** One light statement, for an instance that is serving. */
export async function isCurrentSchema(dataSource: DataSource): Promise<boolean> {
  const applied = await dataSource.manager.query<{ name: string }[]>('SELECT name FROM migrations');
  return isDeepStrictEqual(new Set(applied.map(({ name }) => name)), new Set(knownMigrations(dataSource)));
}

export async function requireCurrentSchema(dataSource: DataSource): Promise<void> {
  const runner = dataSource.createQueryRunner();
  const applied = await appliedMigrations(runner).finally(() => runner.release());
  const pending = knownMigrations(dataSource).filter((name) => !applied.includes(name));
  if (pending.length) {
    throw new CommandError(
      'OUTDATED_SCHEMA',
      `the database schema is outdated (missing ${pending.join(', ')}): run \`labomep-connector migrate\``,
    );
  }
  refuseLaterSchema(dataSource, applied);
}
