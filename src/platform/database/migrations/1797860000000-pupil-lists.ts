import type { MigrationInterface, QueryRunner } from 'typeorm';
import {
  bigint,
  createTables,
  datetime,
  dropTables,
  integer,
  key,
  nullable,
  serial,
  varchar,
  type Tables,
} from './portable-tables';

const TABLES: Tables = {
  eleve_attente: {
    columns: {
      cle: key(varchar(490)),
      uai: key(varchar(8)),
      ent_id: varchar(14),
      login: varchar(235),
      nom: varchar(255),
      prenom: varchar(255),
      classe: varchar(150),
      vu_le: bigint,
      expire_le: bigint,
    },
    indexes: ['uai', 'expire_le'],
  },
  importation: {
    columns: {
      id: key(varchar(43)),
      uai: varchar(8),
      ent_id: nullable(varchar(14)),
      auteur: varchar(36),
      fait_le: bigint,
      crees: integer,
      modifies: integer,
      inchanges: integer,
      ignores: integer,
      expire_le: bigint,
    },
    indexes: ['uai', 'expire_le'],
  },
  archive: {
    columns: {
      id: serial,
      uai: varchar(8),
      eleve_id: varchar(36),
      login: varchar(235),
      nom: varchar(255),
      prenom: varchar(255),
      classe: varchar(150),
      ressource: nullable(varchar(255)),
      score: nullable(integer),
      obtenu_le: nullable(datetime),
      supprime_le: bigint,
      expire_le: bigint,
    },
    indexes: ['uai', 'expire_le'],
  },
};

export class PupilLists1797860000000 implements MigrationInterface {
  up = (runner: QueryRunner) => createTables(runner, TABLES);
  down = (runner: QueryRunner) => dropTables(runner, TABLES);
}
