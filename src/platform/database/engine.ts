import type { DataSource } from 'typeorm';

export function isSqlite({ dataSource }: { dataSource: DataSource }): boolean {
  return dataSource.options.type === 'better-sqlite3';
}

/** SQL for a text that LIKE is to compare with folded words: the engines disagree on accents and case. */
export function folded(manager: { dataSource: DataSource }, sql: string): string {
  return isSqlite(manager)
    ? `fold(${sql})`
    : `REPLACE(REPLACE(LOWER(${sql}), 'œ', 'oe'), 'æ', 'ae') COLLATE utf8mb4_unicode_ci`;
}
