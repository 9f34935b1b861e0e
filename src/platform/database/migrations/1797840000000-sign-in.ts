import type { MigrationInterface, QueryRunner } from 'typeorm';
import {
  bigint,
  boolean,
  createTables,
  datetime,
  dropTables,
  integer,
  key,
  nullable,
  serial,
  text,
  varchar,
  type Tables,
} from './portable-tables';

const TABLES: Tables = {
  ent: {
    columns: { id: key(varchar(14)), nom: varchar(255), casse_sensible: boolean },
  },
  serveur_cas: {
    columns: { ent_id: key(varchar(14)), actif: boolean, reglages: text },
    references: { ent_id: ['ent', 'id', 'RESTRICT'] },
  },
  application: {
    columns: {
      id: key(varchar(32)),
      url_service: varchar(500),
      url_deconnexion: nullable(varchar(500)),
      secret: varchar(43),
    },
  },
  etablissement: {
    columns: {
      uai: key(varchar(8)),
      nom: varchar(255),
      commune: varchar(255),
      recherche: varchar(600),
      dans_annuaire: boolean,
      ent_depuis: nullable(bigint),
      revision: integer,
    },
    indexes: ['dans_annuaire'],
  },
  classe: {
    columns: { id: serial, uai: varchar(8), nom: varchar(150) },
    unique: ['uai nom'],
    references: { uai: ['etablissement', 'uai', 'RESTRICT'] },
  },
  eleve: {
    columns: {
      id: key(varchar(36)),
      type: varchar(10),
      ent_id: nullable(varchar(14)),
      login: varchar(235),
      cle: varchar(490),
      mot_de_passe: nullable(varchar(100)),
    },
    unique: ['cle'],
  },
  inscription: {
    columns: {
      eleve_id: key(varchar(36)),
      uai: key(varchar(8)),
      classe_id: nullable(integer),
      nom: varchar(255),
      prenom: varchar(255),
      id_siecle: nullable(varchar(40)),
      inscrit_le: bigint,
      premiere_connexion_le: nullable(bigint),
    },
    indexes: ['uai', 'classe_id'],
    references: {
      eleve_id: ['eleve', 'id', 'CASCADE'],
      uai: ['etablissement', 'uai', 'RESTRICT'],
      classe_id: ['classe', 'id', 'RESTRICT'],
    },
  },
  resultat: {
    columns: { id: serial, eleve_id: varchar(36), ressource: varchar(255), score: integer, obtenu_le: datetime },
    indexes: ['eleve_id'],
    references: { eleve_id: ['eleve', 'id', 'CASCADE'] },
  },
  session: {
    columns: {
      id: key(varchar(36)),
      secret: varchar(43),
      sujet: varchar(43),
      ticket_ent: nullable(varchar(43)),
      contenu: text,
      vue_le: bigint,
      expire_le: bigint,
    },
    indexes: ['sujet', 'ticket_ent', 'expire_le'],
  },
  ticket: {
    columns: {
      empreinte: key(varchar(43)),
      session_id: nullable(varchar(36)),
      application_id: varchar(32),
      service: varchar(43),
      primaire: boolean,
      emis_le: bigint,
      scelle: nullable(varchar(120)),
      avis_essais: integer,
      avis_apres: bigint,
    },
    indexes: ['session_id'],
    references: { session_id: ['session', 'id', 'SET NULL'] },
  },
  journal: {
    columns: {
      id: serial,
      fait_le: bigint,
      action: varchar(40),
      acteur: varchar(36),
      uai: nullable(varchar(8)),
      sujet: nullable(varchar(36)),
      details: text,
      expire_le: bigint,
    },
    indexes: ['uai', 'expire_le'],
  },
};

export class SignIn1797840000000 implements MigrationInterface {
  up = (runner: QueryRunner) => createTables(runner, TABLES);
  down = (runner: QueryRunner) => dropTables(runner, TABLES);
}
