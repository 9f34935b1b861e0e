import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { EntityManager } from 'typeorm';
import { isSqlite } from './engine';
import type { EntityClass } from './entity-class';

export const ROWS_PER_STATEMENT = 500;

export function placeholders(values: readonly unknown[]): string {
  return values.map(() => '?').join(',');
}

/** Works through a long list a statement's worth at a time, without holding up other requests. */
export async function inChunks<Item>(items: readonly Item[], work: (chunk: Item[]) => unknown): Promise<void> {
  for (let start = 0; start < items.length; start += ROWS_PER_STATEMENT) {
    if (start) await letOthersRun();
    await work(items.slice(start, start + ROWS_PER_STATEMENT));
  }
}

/**
 * Inserts rows that all set the same properties, several times faster than the query builder.
 * Where a row's primary key exists, the `overwrite` properties are updated instead.
 */
export async function insertRows<Entity extends object>(
  manager: EntityManager,
  entity: EntityClass<Entity>,
  rows: readonly Partial<Entity>[],
  overwrite: (keyof Entity)[] = [],
): Promise<void> {
  const [first] = rows;
  if (!first) return;
  const table = manager.dataSource.getMetadata(entity);
  const columns = table.columns.filter(({ propertyName }) => propertyName in first);
  const updated = columns.filter(({ propertyName }) => overwrite.includes(propertyName as keyof Entity));
  const names = (list: typeof columns, format = (name: string) => name) =>
    list.map(({ databaseName }) => format(databaseName)).join(',');
  const onConflict = isSqlite(manager)
    ? `ON CONFLICT (${names(table.primaryColumns)}) DO UPDATE SET ${names(updated, (name) => `${name}=excluded.${name}`)}`
    : `ON DUPLICATE KEY UPDATE ${names(updated, (name) => `${name}=VALUES(${name})`)}`;
  const tuple = `(${placeholders(columns)})`;

  await inChunks(rows, (chunk) => {
    const values: unknown[] = [];
    for (const row of chunk) {
      for (const { propertyName, type } of columns) {
        const value = row[propertyName as keyof Entity] ?? null;
        values.push(type === 'simple-json' && value !== null ? JSON.stringify(value) : value);
      }
    }
    const tuples = chunk.map(() => tuple).join(',');
    return manager.query(
      `INSERT INTO ${table.tableName} (${names(columns)}) VALUES ${tuples} ${updated.length ? onConflict : ''}`,
      values,
    );
  });
}

/** The rows that a query finds for a long list of values. */
export async function findInChunks<Item, Row>(
  items: readonly Item[],
  find: (chunk: Item[]) => Promise<Row[]> | Row[],
): Promise<Row[]> {
  const found: Row[][] = [];
  await inChunks(items, async (chunk) => found.push(await find(chunk)));
  return ([] as Row[]).concat(...found);
}
