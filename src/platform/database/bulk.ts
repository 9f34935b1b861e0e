import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { EntityManager } from 'typeorm';
import { isSqlite } from './engine';
import type { EntityClass } from './entity-class';

export const ROWS_PER_STATEMENT = 500;

/** `?,?,?` for three values. */
export function placeholders(values: readonly unknown[]): string {
  return values.map(() => '?').join(',');
}

/** Gives `work` a long list in chunks that each fit in a statement. Other requests run between two chunks. */
export async function inChunks<Item>(items: readonly Item[], work: (chunk: Item[]) => unknown): Promise<void> {
  for (let start = 0; start < items.length; start += ROWS_PER_STATEMENT) {
    if (start > 0) await letOthersRun();
    await work(items.slice(start, start + ROWS_PER_STATEMENT));
  }
}

/** The end of an INSERT that updates these columns where the key exists. Empty if there is none to update. */
function overwriteClause(manager: EntityManager, keyColumns: string[], overwritten: string[]): string {
  if (!overwritten.length) return '';
  if (isSqlite(manager)) {
    const assignments = overwritten.map((name) => `${name}=excluded.${name}`);
    return `ON CONFLICT (${keyColumns.join(',')}) DO UPDATE SET ${assignments.join(',')}`;
  }
  const assignments = overwritten.map((name) => `${name}=VALUES(${name})`);
  return `ON DUPLICATE KEY UPDATE ${assignments.join(',')}`;
}

const namesOf = (columns: { databaseName: string }[]) => columns.map(({ databaseName }) => databaseName);

/** The next chunk of an iterator's items, which is empty once there are no more. */
function nextChunk<Item>(items: Iterator<Item>): Item[] {
  const chunk: Item[] = [];
  while (chunk.length < ROWS_PER_STATEMENT) {
    const next = items.next();
    if (next.done) break;
    chunk.push(next.value);
  }
  return chunk;
}

/**
 * Inserts rows that all set the same properties, several times faster than the query builder.
 * Where a row's primary key exists, the `overwrite` properties are updated instead.
 *
 * For a long list, pass the rows with `mapLazily`. They then never all sit in memory, and each chunk is made while the
 * database writes the previous one.
 */
export async function insertRows<Entity extends object>(
  manager: EntityManager,
  entity: EntityClass<Entity>,
  rows: Iterable<Partial<Entity>>,
  overwrite: (keyof Entity)[] = [],
): Promise<void> {
  const remainingRows = rows[Symbol.iterator]();
  const firstChunk = nextChunk(remainingRows);
  const [first] = firstChunk;
  if (!first) return;
  const table = manager.dataSource.getMetadata(entity);
  const columns = table.columns.filter(({ propertyName }) => propertyName in first);
  const overwritten = columns.filter(({ propertyName }) => overwrite.includes(propertyName as keyof Entity));
  const columnList = namesOf(columns).join(',');
  const onConflict = overwriteClause(manager, namesOf(table.primaryColumns), namesOf(overwritten));
  const tuple = `(${placeholders(columns)})`;

  const statementFor = (chunk: Partial<Entity>[]) => {
    const values: unknown[] = [];
    for (const row of chunk) {
      for (const { propertyName, type } of columns) {
        const value = row[propertyName as keyof Entity] ?? null;
        const isJson = type === 'simple-json' && value !== null;
        values.push(isJson ? JSON.stringify(value) : value);
      }
    }
    const tuples = chunk.map(() => tuple).join(',');
    const sql = `INSERT INTO ${table.tableName} (${columnList}) VALUES ${tuples} ${onConflict}`;
    return { sql, values, rowCount: chunk.length };
  };
  const prepareNextStatement = async () => {
    // This gives the driver the time to send the current one.
    await letOthersRun();
    return statementFor(nextChunk(remainingRows));
  };

  let statement = statementFor(firstChunk);
  while (statement.rowCount === ROWS_PER_STATEMENT) {
    [, statement] = await Promise.all([
      manager.query<unknown>(statement.sql, statement.values),
      prepareNextStatement(),
    ]);
  }
  if (statement.rowCount) await manager.query(statement.sql, statement.values);
}

/** The rows that a query finds for a long list of values. */
export async function findInChunks<Item, Row>(
  items: readonly Item[],
  find: (chunk: Item[]) => Promise<Row[]> | Row[],
): Promise<Row[]> {
  const found: Row[][] = [];
  await inChunks(items, async (chunk) => {
    const rows = await find(chunk);
    found.push(rows);
  });
  return ([] as Row[]).concat(...found);
}
