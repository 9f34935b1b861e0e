import { Column, Index, PrimaryColumn } from 'typeorm';

// Column types that mean the same on MariaDB, MySQL and SQLite. Instants are milliseconds since 1970, UTC.

export const NULLABLE = { nullable: true };

export const KeyColumn = (name: string, length: number) => PrimaryColumn('varchar', { name, length });
export const TextColumn = (name: string, length: number, options = {}) =>
  Column('varchar', { name, length, ...options });
export const InstantColumn = (name: string, options = {}) => Column('bigint', { name, ...options });
export const JsonColumn = (name: string, options = {}) => Column('simple-json', { name, ...options });

/** For a property named `expiresAt`, after which the purge deletes the row. */
export const ExpiryColumn =
  (table: string): PropertyDecorator =>
  (entity, property) => {
    Index(`ix_${table}_expire_le`)(entity, property);
    InstantColumn('expire_le')(entity, property);
  };

/** The length of a UUID. */
export const ID_LENGTH = 36;
/** The length of what `digest` returns. */
export const DIGEST_LENGTH = 43;
