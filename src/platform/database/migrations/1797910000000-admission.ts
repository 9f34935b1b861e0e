import type { MigrationInterface, QueryRunner } from 'typeorm';
import {
  bigint,
  boolean,
  createTables,
  dropTables,
  extendTables,
  key,
  nullable,
  shrinkTables,
  varchar,
  type Tables,
} from './portable-tables';

const EXTENDED: Tables = {
  etablissement: { columns: { admission_ent: nullable(varchar(14)) } },
  eleve_attente: { columns: { dit_eleve: nullable(boolean) } },
  professeur_ent: { columns: { etablissements_vus: nullable(varchar(200)) } },
};

const CREATED: Tables = { verrou: { columns: { uai: key(varchar(8)), pris_le: bigint } } };

export class Admission1797910000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await extendTables(runner, EXTENDED);
    await createTables(runner, CREATED);
    if (await runner.hasColumn('etablissement', 'revision'))
      await runner.query('ALTER TABLE etablissement DROP COLUMN revision');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE etablissement ADD COLUMN revision INTEGER NOT NULL DEFAULT 0');
    await dropTables(runner, CREATED);
    await shrinkTables(runner, EXTENDED);
  }
}
