import { Table, TableColumn, TableIndex, type QueryRunner, type TableColumnOptions } from 'typeorm';
import { isSqlite } from '../engine';

// Released migrations rely on what this file produces: add to it, never change it.

type Column = Omit<TableColumnOptions, 'name'>;

export const varchar = (length: number): Column => ({ type: 'varchar', length: String(length) });
export const text: Column = { type: 'text' };
export const bigint: Column = { type: 'bigint' };
export const integer: Column = { type: 'integer' };
export const boolean: Column = { type: 'boolean' };
export const datetime: Column = { type: 'datetime' };
export const serial: Column = { ...integer, isPrimary: true, isGenerated: true, generationStrategy: 'increment' };
export const key = (column: Column): Column => ({ ...column, isPrimary: true });
export const nullable = (column: Column): Column => ({ ...column, isNullable: true });

interface TableShape {
  columns: Record<string, Column>;
  /** Each entry lists the columns of one index, separated by spaces. */
  indexes?: string[];
  unique?: string[];
  references?: Record<string, [table: string, column: string, onDelete: 'CASCADE' | 'SET NULL' | 'RESTRICT']>;
}

export type Tables = Record<string, TableShape>;

/** Text compares by code point on a server, as it does on SQLite, whatever the database's default collation. */
function forEngine(runner: QueryRunner, column: Column): Column {
  if (isSqlite(runner)) return column;
  if (column.type === 'integer') return { ...column, type: 'int' };
  if (column.type === 'boolean') return { ...column, type: 'tinyint' };
  const isText = column.type === 'varchar' || column.type === 'text';
  return isText ? { ...column, charset: 'utf8mb4', collation: 'utf8mb4_bin' } : column;
}

const indexName = (table: string, list: string) => `ix_${table}_${list.replaceAll(' ', '_')}`;

export async function createTables(runner: QueryRunner, tables: Tables): Promise<void> {
  for (const [table, { columns, indexes = [], unique = [], references = {} }] of Object.entries(tables)) {
    const definition = new Table({
      name: table,
      columns: Object.entries(columns).map(([name, column]) => ({ name, ...forEngine(runner, column) })),
      indices: [...indexes, ...unique].map((list) => ({
        name: indexName(table, list),
        columnNames: list.split(' '),
        isUnique: unique.includes(list),
      })),
      foreignKeys: Object.entries(references).map(([column, [target, targetColumn, onDelete]]) => ({
        name: `fk_${table}_${column}`,
        columnNames: [column],
        referencedTableName: target,
        referencedColumnNames: [targetColumn],
        onDelete,
        onUpdate: 'NO ACTION',
      })),
    });
    // A server commits each table by itself, so a run that was cut short must be able to carry on.
    await runner.createTable(definition, true);
  }
}

export async function dropTables(runner: QueryRunner, tables: Tables): Promise<void> {
  for (const table of Object.keys(tables).reverse()) await runner.query(`DROP TABLE ${table}`);
}

/** Adds columns and indexes to tables that exist. Like `createTables`, it carries on after a run that was cut short. */
export async function extendTables(runner: QueryRunner, tables: Tables): Promise<void> {
  for (const [name, { columns, indexes = [] }] of Object.entries(tables)) {
    const table = await runner.getTable(name);
    const missing = Object.entries(columns).filter(([column]) => !table?.findColumnByName(column));
    await runner.addColumns(
      name,
      missing.map(([column, shape]) => new TableColumn({ name: column, ...forEngine(runner, shape) })),
    );
    for (const list of indexes) {
      const index = new TableIndex({ name: indexName(name, list), columnNames: list.split(' ') });
      if (!table?.indices.some((other) => other.name === index.name)) await runner.createIndex(name, index);
    }
  }
}

export async function shrinkTables(runner: QueryRunner, tables: Tables): Promise<void> {
  for (const [name, { columns, indexes = [] }] of Object.entries(tables)) {
    for (const list of indexes) await runner.dropIndex(name, indexName(name, list));
    for (const column of Object.keys(columns)) await runner.query(`ALTER TABLE ${name} DROP COLUMN ${column}`);
  }
}
