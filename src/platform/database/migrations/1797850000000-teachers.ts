import type { MigrationInterface, QueryRunner } from 'typeorm';
import {
  bigint,
  createTables,
  dropTables,
  integer,
  key,
  nullable,
  text,
  varchar,
  type Tables,
} from './portable-tables';

const TABLES: Tables = {
  professeur: {
    columns: {
      id: key(varchar(36)),
      login: nullable(varchar(235)),
      email: varchar(255),
      nom: varchar(255),
      prenom: varchar(255),
      mot_de_passe: nullable(varchar(255)),
      cree_le: bigint,
      desactive_le: nullable(bigint),
    },
    unique: ['login', 'email'],
  },
  professeur_ent: {
    columns: {
      cle: key(varchar(490)),
      professeur_id: varchar(36),
      ent_id: varchar(14),
      login: varchar(235),
      lie_le: bigint,
    },
    indexes: ['professeur_id'],
    references: { professeur_id: ['professeur', 'id', 'CASCADE'] },
  },
  affectation: {
    columns: {
      professeur_id: key(varchar(36)),
      uai: key(varchar(8)),
      demandee_le: bigint,
      accordee_le: nullable(bigint),
    },
    indexes: ['uai'],
    references: { professeur_id: ['professeur', 'id', 'CASCADE'], uai: ['etablissement', 'uai', 'RESTRICT'] },
  },
  demande_compte: {
    columns: {
      id: key(varchar(36)),
      cle: varchar(490),
      ent_id: nullable(varchar(14)),
      login: nullable(varchar(235)),
      email: varchar(255),
      nom: varchar(255),
      prenom: varchar(255),
      mot_de_passe: nullable(varchar(255)),
      etablissements: text,
      courriel_id: varchar(36),
      envoye_le: bigint,
      expire_le: bigint,
    },
    indexes: ['email', 'expire_le'],
    unique: ['cle'],
  },
  jeton: {
    columns: {
      empreinte: key(varchar(43)),
      objet: varchar(100),
      details: text,
      utilise_le: nullable(bigint),
      expire_le: bigint,
    },
    indexes: ['objet', 'expire_le'],
  },
  courriel: {
    columns: {
      id: key(varchar(36)),
      destinataire: varchar(255),
      modele: varchar(40),
      contenu: nullable(text),
      etat: varchar(10),
      essais: integer,
      prochain_essai: bigint,
      erreur: nullable(varchar(255)),
      cree_le: bigint,
      expire_le: bigint,
    },
    indexes: ['etat prochain_essai', 'expire_le'],
  },
  limite: {
    columns: { cle: key(varchar(43)), essais: integer, expire_le: bigint },
    indexes: ['expire_le'],
  },
};

export class Teachers1797850000000 implements MigrationInterface {
  up = (runner: QueryRunner) => createTables(runner, TABLES);
  down = (runner: QueryRunner) => dropTables(runner, TABLES);
}
