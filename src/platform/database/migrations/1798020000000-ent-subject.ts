import type { MigrationInterface, QueryRunner } from 'typeorm';
import { extendTables, nullable, shrinkTables, varchar, type Tables } from './portable-tables';

const EXTENDED: Tables = { session: { columns: { sujet_ent: nullable(varchar(43)) }, indexes: ['sujet_ent'] } };

export class EntSubject1798020000000 implements MigrationInterface {
  up(runner: QueryRunner): Promise<void> {
    return extendTables(runner, EXTENDED);
  }

  down(runner: QueryRunner): Promise<void> {
    return shrinkTables(runner, EXTENDED);
  }
}
