import type { DataSource } from 'typeorm';

export function isSqlite({ dataSource }: { dataSource: DataSource }): boolean {
  return dataSource.options.type === 'better-sqlite3';
}

/** Ends a SELECT that locks its rows. A transaction on SQLite holds the whole database already. */
export const forUpdate = (manager: { dataSource: DataSource }) => (isSqlite(manager) ? '' : 'FOR UPDATE');

/** Ends a SELECT whose rows others may lock in the same way, but not change. */
export const forShare = (manager: { dataSource: DataSource }) => (isSqlite(manager) ? '' : 'LOCK IN SHARE MODE');
