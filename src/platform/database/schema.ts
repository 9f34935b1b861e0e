import { MigrationExecutor, type DataSource, type QueryRunner } from 'typeorm';
import { CommandError } from '../../basics';
import { isSqlite } from './engine';

const LOCK_NAME = "CONCAT('migrate:', MD5(DATABASE()))";
const LOCK_WAIT_SECONDS = 600;

/** Applies the pending migrations and names them. Concurrent runs take turns, and the later finds nothing to do. */
export async function migrate(dataSource: DataSource): Promise<string[]> {
  const runner = dataSource.createQueryRunner();
  const alone = isSqlite(runner) ? aloneOnSqlite : aloneOnServer;
  try {
    const applied = await alone(runner, () => new MigrationExecutor(dataSource, runner).executePendingMigrations());
    return applied.map(({ name }) => name);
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

async function aloneOnServer<Result>(runner: QueryRunner, work: () => Promise<Result>): Promise<Result> {
  const [lock] = await runner.manager.query<{ taken: number | null }[]>(
    `SELECT GET_LOCK(${LOCK_NAME}, ${LOCK_WAIT_SECONDS}) AS taken`,
  );
  if (lock?.taken !== 1) throw new CommandError('CONFLICT', 'another `migrate` is still running on this database');
  try {
    return await work();
  } finally {
    await runner.query(`SELECT RELEASE_LOCK(${LOCK_NAME})`);
  }
}

export async function requireCurrentSchema(dataSource: DataSource): Promise<void> {
  const known = dataSource.migrations.map((migration) => migration.constructor.name);
  const runner = dataSource.createQueryRunner();
  const applied = await runner
    .hasTable('migrations')
    .then((exists) => (exists ? runner.manager.query<{ name: string }[]>('SELECT name FROM migrations') : []))
    .then((rows) => rows.map(({ name }) => name))
    .finally(() => runner.release());

  const pending = known.filter((name) => !applied.includes(name));
  if (pending.length) {
    throw new CommandError(
      'OUTDATED_SCHEMA',
      `the database schema is outdated (missing ${pending.join(', ')}): run \`labomep-connector migrate\``,
    );
  }
  const unknown = applied.filter((name) => !known.includes(name));
  if (unknown.length) {
    throw new CommandError('OUTDATED_SCHEMA', `the database schema is from a later version (${unknown.join(', ')})`);
  }
}
