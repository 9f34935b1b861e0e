import type { MigrationInterface, QueryRunner } from 'typeorm';
import { isSqlite } from '../engine';
import { extendTables, nullable, shrinkTables, text, type Tables } from './portable-tables';

const EXTENDED: Tables = { etablissement: { columns: { anciens_ent: nullable(text) } } };

export class FormerEnts1798200000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    // On SQLite, TypeORM would rebuild the table, to which many others refer.
    if (isSqlite(runner)) await runner.query('ALTER TABLE "etablissement" ADD COLUMN "anciens_ent" text');
    else await extendTables(runner, EXTENDED);
  }

  down(runner: QueryRunner): Promise<void> {
    return shrinkTables(runner, EXTENDED);
  }
}
