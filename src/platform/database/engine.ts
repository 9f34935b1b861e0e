import type { DataSource } from 'typeorm';

export function isSqlite({ dataSource }: { dataSource: DataSource }): boolean {
  return dataSource.options.type === 'better-sqlite3';
}
