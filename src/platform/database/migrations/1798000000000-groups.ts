import type { MigrationInterface, QueryRunner } from 'typeorm';
import { isSqlite } from '../engine';
import {
  bigint,
  boolean,
  createTables,
  dropTables,
  integer,
  key,
  nullable,
  serial,
  varchar,
  type Tables,
} from './portable-tables';

const LISTS = ['groupes', 'groupes_choisis'];

const CREATED: Tables = {
  groupe: {
    columns: { id: serial, uai: varchar(8), nom: varchar(150), fait_main: boolean, rempli_le: bigint },
    unique: ['uai nom'],
    references: { uai: ['etablissement', 'uai', 'RESTRICT'] },
  },
  inscription_groupe: {
    columns: { eleve_id: key(varchar(36)), groupe_id: key(integer) },
    indexes: ['groupe_id'],
    references: { eleve_id: ['eleve', 'id', 'CASCADE'], groupe_id: ['groupe', 'id', 'CASCADE'] },
  },
  enseignement: {
    columns: {
      id: serial,
      professeur_id: varchar(36),
      classe_id: nullable(integer),
      groupe_id: nullable(integer),
      choisi: boolean,
    },
    indexes: ['classe_id', 'groupe_id'],
    unique: ['professeur_id classe_id', 'professeur_id groupe_id'],
    references: {
      professeur_id: ['professeur', 'id', 'CASCADE'],
      classe_id: ['classe', 'id', 'CASCADE'],
      groupe_id: ['groupe', 'id', 'CASCADE'],
    },
  },
};

export class Groups1798000000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    // Not by `extendTables`: on SQLite it rebuilds the table, which the view `inscription` forbids.
    const charset = isSqlite(runner) ? '' : 'CHARACTER SET utf8mb4 COLLATE utf8mb4_bin';
    for (const column of LISTS) {
      if (!(await runner.hasColumn('scolarite', column)))
        await runner.query(`ALTER TABLE scolarite ADD COLUMN ${column} text ${charset}`);
    }
    await createTables(runner, CREATED);
  }

  async down(runner: QueryRunner): Promise<void> {
    await dropTables(runner, CREATED);
    for (const column of LISTS) await runner.query(`ALTER TABLE scolarite DROP COLUMN ${column}`);
  }
}
