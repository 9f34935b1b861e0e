import type { MigrationInterface, QueryRunner } from 'typeorm';
import {
  bigint,
  boolean,
  createTables,
  dropTables,
  extendTables,
  integer,
  key,
  nullable,
  shrinkTables,
  text,
  varchar,
  type Tables,
} from './portable-tables';

const LOGIN_AND_DATES = {
  ent_id: nullable(varchar(14)),
  login: nullable(varchar(235)),
  cle: nullable(varchar(490)),
  derniere_connexion_le: nullable(bigint),
  liste_le: nullable(bigint),
  vu_le: nullable(bigint),
};

const EXTENDED: Tables = {
  ent: { columns: { etablissements: nullable(text) } },
  eleve: { columns: { dernier_titulaire: nullable(text) } },
  inscription: { columns: LOGIN_AND_DATES, indexes: ['cle'] },
};

const CREATED: Tables = {
  inscription_inactive: {
    columns: {
      eleve_id: key(varchar(36)),
      uai: key(varchar(8)),
      classe_id: nullable(integer),
      nom: varchar(255),
      prenom: varchar(255),
      id_siecle: nullable(varchar(40)),
      inscrit_le: bigint,
      premiere_connexion_le: nullable(bigint),
      ...LOGIN_AND_DATES,
      confirmee: boolean,
      refusee: boolean,
      autre_enfant: boolean,
      parti_le: nullable(bigint),
      purge_le: nullable(bigint),
    },
    indexes: ['uai', 'classe_id', 'cle', 'purge_le'],
    references: {
      eleve_id: ['eleve', 'id', 'CASCADE'],
      uai: ['etablissement', 'uai', 'RESTRICT'],
      classe_id: ['classe', 'id', 'RESTRICT'],
    },
  },
};

export class SchoolYears1797900000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await extendTables(runner, EXTENDED);
    await createTables(runner, CREATED);
    // Nothing recorded who was seen or listed when, so the doubt goes to the pupil: everyone is seen today, and
    // whoever came by a file is taken to be in the school's latest one.
    await runner.query(
      `UPDATE inscription SET vu_le = ?, derniere_connexion_le = premiere_connexion_le, liste_le = (
         SELECT MAX(latest.fait_le) FROM importation latest WHERE latest.uai = inscription.uai AND EXISTS (
           SELECT 1 FROM importation own WHERE own.uai = inscription.uai AND own.fait_le = inscription.inscrit_le))
       WHERE vu_le IS NULL`,
      [Date.now()],
    );
  }

  async down(runner: QueryRunner): Promise<void> {
    await dropTables(runner, CREATED);
    await shrinkTables(runner, EXTENDED);
  }
}
