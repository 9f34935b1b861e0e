import type { MigrationInterface, QueryRunner } from 'typeorm';
import { isSqlite } from '../engine';
import { progressOf } from '../progress';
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

// A server commits each statement by itself. So every step here either can be run twice or sees that it is done.

const ACCOUNTS_AT_ONCE = 2000;
const ENTRIES_AT_ONCE = 1000;

const EXTENDED: Tables = {
  eleve: { columns: { expire_le: nullable(bigint) }, indexes: ['expire_le'] },
  eleve_attente: { columns: { hors_etablissement: nullable(boolean), role_refuse: nullable(varchar(100)) } },
};

const CREATED: Tables = {
  scolarite: {
    columns: {
      id: key(varchar(44)),
      version: integer,
      eleve_id: varchar(36),
      uai: varchar(8),
      etat: varchar(11),
      etat_avant_depart: nullable(varchar(11)),
      parti_le: nullable(bigint),
      purge_le: nullable(bigint),
      fusion_dans: nullable(varchar(36)),
      ent_id: nullable(varchar(14)),
      login: varchar(235),
      cle: nullable(varchar(490)),
      id_siecle: nullable(varchar(40)),
      nom: varchar(255),
      prenom: varchar(255),
      classe_id: nullable(integer),
      identite: nullable(text),
      autres_noms: nullable(text),
      confiance_jusqu_au: nullable(bigint),
      inscrit_le: bigint,
      premiere_connexion_le: nullable(bigint),
      derniere_connexion_le: nullable(bigint),
      liste_le: nullable(bigint),
      vu_le: bigint,
    },
    indexes: ['uai', 'purge_le', 'cle', 'classe_id'],
    unique: ['eleve_id uai'],
    references: {
      eleve_id: ['eleve', 'id', 'RESTRICT'],
      uai: ['etablissement', 'uai', 'RESTRICT'],
      classe_id: ['classe', 'id', 'RESTRICT'],
    },
  },
  eleve_fusion: {
    columns: { ancien_id: key(varchar(36)), eleve_id: varchar(36) },
    indexes: ['eleve_id'],
    references: { eleve_id: ['eleve', 'id', 'CASCADE'] },
  },
  historique: {
    columns: {
      id: key(varchar(43)),
      uai: varchar(8),
      fait_le: bigint,
      action: varchar(40),
      auteur: varchar(36),
      sujet: nullable(varchar(36)),
      eleves: integer,
      details: text,
      annulee: boolean,
      expire_le: bigint,
    },
    indexes: ['uai', 'expire_le'],
  },
  historique_eleve: {
    columns: {
      entree_id: key(varchar(43)),
      scolarite_id: key(varchar(44)),
      eleve_id: varchar(36),
      avant: nullable(text),
      apres: nullable(text),
      expire_le: bigint,
    },
    indexes: ['eleve_id', 'expire_le'],
  },
  historique_resultat: {
    columns: {
      entree_id: key(varchar(43)),
      resultat_id: key(integer),
      de_eleve_id: varchar(36),
      vers_eleve_id: varchar(36),
      expire_le: bigint,
    },
    indexes: ['expire_le'],
  },
};

const FORMER_ENROLMENT: Tables[string] = {
  columns: {
    eleve_id: key(varchar(36)),
    uai: key(varchar(8)),
    classe_id: nullable(integer),
    nom: varchar(255),
    prenom: varchar(255),
    id_siecle: nullable(varchar(40)),
    inscrit_le: bigint,
    premiere_connexion_le: nullable(bigint),
    ent_id: nullable(varchar(14)),
    login: nullable(varchar(235)),
    cle: nullable(varchar(490)),
    derniere_connexion_le: nullable(bigint),
    liste_le: nullable(bigint),
    vu_le: nullable(bigint),
  },
  indexes: ['uai', 'classe_id', 'cle'],
  references: {
    eleve_id: ['eleve', 'id', 'CASCADE'],
    uai: ['etablissement', 'uai', 'RESTRICT'],
    classe_id: ['classe', 'id', 'RESTRICT'],
  },
};

const REPLACED: Tables = {
  inscription: FORMER_ENROLMENT,
  inscription_inactive: {
    ...FORMER_ENROLMENT,
    columns: {
      ...FORMER_ENROLMENT.columns,
      confirmee: boolean,
      refusee: boolean,
      autre_enfant: boolean,
      parti_le: nullable(bigint),
      purge_le: nullable(bigint),
    },
    indexes: ['uai', 'classe_id', 'cle', 'purge_le'],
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
};

/** What Labomep reads of `inscription`. */
const RELEASED = 'eleve_id, uai, classe_id, nom, prenom, premiere_connexion_le';
/** The columns that keep their names and their values. */
const UNCHANGED = `${RELEASED}, id_siecle, inscrit_le, derniere_connexion_le, liste_le`;
/** True of a row `s` of `scolarite` whose account is, or was, the school's own. */
const CONFIRMED = "COALESCE(s.etat_avant_depart, s.etat) = 'enrolled'";

/** What the history page showed of the audit trail, about pupils. */
const PAST_DEEDS = [
  'pupil.removed',
  'pupils.left',
  'pupils.removed',
  'pupils.unseen',
  'school.reset',
  'pupils.restored',
  'pupils.purged',
  'pupils.admitted',
  'pupil.login-changed',
];

async function count(runner: QueryRunner, rows: string, values: unknown[] = []): Promise<number> {
  const [row] = await runner.manager.query<{ total: number }[]>(`SELECT COUNT(*) AS total FROM ${rows}`, values);
  return Number(row?.total);
}

/** Renames the old tables, so that an earlier version left running fails instead of writing what the copy has passed. */
async function setAside(runner: QueryRunner): Promise<void> {
  const renames = Object.keys(REPLACED).map((table) => [table, `ancienne_${table}`]);
  if (isSqlite(runner)) {
    for (const rename of renames) await runner.query(`ALTER TABLE ${rename.join(' RENAME TO ')}`);
    return;
  }
  // Labomep reads through a view meanwhile, which takes the table's name in the same statement. A view can only be made
  // on what exists, hence the first. Its subquery makes it read-only, and leaves it the use of the indexes.
  await runner.query(`CREATE OR REPLACE VIEW ancienne_inscription AS SELECT ${RELEASED} FROM inscription`);
  await runner.query(
    `CREATE OR REPLACE VIEW inscription_provisoire AS
     SELECT ${RELEASED} FROM ancienne_inscription WHERE EXISTS (SELECT 1 FROM ancienne_inscription)`,
  );
  await runner.query('DROP VIEW ancienne_inscription');
  renames.push(['inscription_provisoire', 'inscription']);
  await runner.query(`RENAME TABLE ${renames.map((rename) => rename.join(' TO ')).join(', ')}`);
}

/** Gives `work` ranges of account ids, in order: those after the first value, up to and with the second. */
async function inRangesOfAccounts(
  runner: QueryRunner,
  step: string,
  after: string,
  work: (range: [string, string]) => Promise<unknown>,
): Promise<void> {
  const advance = progressOf(
    runner,
    step,
    await count(runner, 'eleve'),
    await count(runner, 'eleve WHERE id <= ?', [after]),
  );
  for (;;) {
    const [range] = await runner.manager.query<{ latest: string | null; size: number }[]>(
      `SELECT MAX(id) AS latest, COUNT(*) AS size
       FROM (SELECT id FROM eleve WHERE id > ? ORDER BY id LIMIT ${ACCOUNTS_AT_ONCE}) batch`,
      [after],
    );
    if (!range?.latest) return;
    await work([after, range.latest]);
    advance(range.size);
    after = range.latest;
  }
}

/** One statement copies all the enrolments of its accounts, so the last account copied is where to carry on. */
async function copyEnrolments(runner: QueryRunner): Promise<void> {
  const now = new Date();
  const year = now.getUTCFullYear() - (now.getUTCMonth() < 7 ? 1 : 0);
  const [yearStart, yearEnd] = [Date.UTC(year, 7, 1), Date.UTC(year + 1, 7, 1)];
  const hasIn = (table: string, condition: string) =>
    `EXISTS (SELECT 1 FROM ${table} o WHERE o.eleve_id = e.id AND ${condition})`;
  // Version 1.0.0 did not record the last sign-in, but a result bears witness to one.
  const usedThisYear = `i.derniere_connexion_le >= ${yearStart}
    OR ${hasIn('ancienne_inscription', `o.derniere_connexion_le >= ${yearStart}`)}
    OR ${hasIn('ancienne_inscription_inactive', `o.derniere_connexion_le >= ${yearStart}`)}
    OR ${hasIn('resultat', `o.obtenu_le >= '${year}-08-01'`)}`;
  const mapping = {
    id: 'CONCAT(i.eleve_id, i.uai)',
    version: '1',
    etat: "CASE WHEN i.parti_le IS NULL THEN i.standing ELSE 'left' END",
    etat_avant_depart: 'CASE WHEN i.parti_le IS NOT NULL THEN i.standing END',
    parti_le: 'i.parti_le',
    purge_le: 'i.purge_le',
    ent_id: 'COALESCE(i.ent_id, e.ent_id)',
    login: 'COALESCE(i.login, e.login)',
    cle: "CASE WHEN COALESCE(i.cle, e.cle) NOT LIKE '#%' THEN COALESCE(i.cle, e.cle) END",
    identite: `CASE WHEN i.standing <> 'enrolled' AND NOT ${hasIn('ancienne_inscription', 'TRUE')}
      AND NOT ${hasIn('ancienne_inscription_inactive', 'o.confirmee')} THEN e.dernier_titulaire END`,
    confiance_jusqu_au: `CASE WHEN i.standing = 'enrolled' AND e.type = 'ent' AND (${usedThisYear}) THEN ${yearEnd} END`,
    vu_le: 'COALESCE(i.vu_le, i.inscrit_le)',
  };
  // No key spanned the two tables. Where a pupil is in both for one school, the row that Labomep saw is kept.
  const copy = `
    INSERT INTO scolarite (${UNCHANGED}, ${Object.keys(mapping).join(', ')})
    SELECT ${UNCHANGED}, ${Object.values(mapping).join(', ')} FROM (
      SELECT ${UNCHANGED}, ent_id, login, cle, vu_le, 'enrolled' AS standing, NULL AS parti_le, NULL AS purge_le
      FROM ancienne_inscription WHERE eleve_id > ? AND eleve_id <= ?
      UNION ALL
      SELECT ${UNCHANGED}, ent_id, login, cle, vu_le,
        CASE WHEN confirmee THEN 'enrolled' WHEN refusee THEN 'declined' ELSE 'unconfirmed' END, parti_le, purge_le
      FROM ancienne_inscription_inactive n WHERE eleve_id > ? AND eleve_id <= ?
        AND NOT EXISTS (SELECT 1 FROM ancienne_inscription o WHERE o.eleve_id = n.eleve_id AND o.uai = n.uai)
    ) i JOIN eleve e ON e.id = i.eleve_id`;

  const [copied] = await runner.manager.query<{ id: string | null }[]>('SELECT MAX(eleve_id) AS id FROM scolarite');
  await inRangesOfAccounts(runner, 'Accounts copied', copied?.id ?? '', (range) =>
    runner.query(copy, [...range, ...range]),
  );
}

/** An account now reserves only a login that one of its confirmed enrolments holds. */
function releaseLogins(runner: QueryRunner): Promise<void> {
  return inRangesOfAccounts(runner, 'Logins checked', '', (range) =>
    runner.query(
      `UPDATE eleve SET cle = CONCAT('#', id) WHERE id > ? AND id <= ?
       AND NOT EXISTS (SELECT 1 FROM scolarite s WHERE s.eleve_id = eleve.id AND s.cle = eleve.cle AND ${CONFIRMED})`,
      range,
    ),
  );
}

type Row = Record<string, string | number | null>;

/** Makes an entry of each row `p` of `source`, a table and a condition. Its id is the row's, after `prefix`. */
async function copyToJournal(
  runner: QueryRunner,
  step: string,
  { source, prefix, before }: { source: string; prefix: string; before: string | number },
  entryOf: (row: Row) => Row,
): Promise<void> {
  const missing = `${source} AND NOT EXISTS (SELECT 1 FROM historique h WHERE h.id = CONCAT('${prefix}', p.id))`;
  const advance = progressOf(runner, step, await count(runner, missing));
  for (let after = before; ;) {
    const rows = await runner.manager.query<(Row & { id: string | number })[]>(
      `SELECT p.* FROM ${missing} AND p.id > ? ORDER BY p.id LIMIT ${ENTRIES_AT_ONCE}`,
      [after],
    );
    const entries = rows.map((row) => {
      const { id, uai, fait_le, expire_le } = row;
      return { id: `${prefix}${id}`, uai, fait_le, expire_le, annulee: 0, ...entryOf(row) };
    });
    if (!entries[0]) return;
    const columns = Object.keys(entries[0]);
    const tuple = `(${columns.map(() => '?').join(', ')})`;
    await runner.query(
      `INSERT INTO historique (${columns.join(', ')}) VALUES ${entries.map(() => tuple).join(', ')}`,
      entries.flatMap((entry) => Object.values(entry)),
    );
    advance(rows.length);
    after = rows.at(-1)?.id ?? after;
  }
}

async function copyHistory(runner: QueryRunner): Promise<void> {
  const imports = { source: 'ancienne_importation p WHERE TRUE', prefix: '', before: '' };
  await copyToJournal(runner, 'Past imports copied', imports, (row) => ({
    action: 'pupils.imported',
    auteur: String(row.auteur),
    eleves: Number(row.crees) + Number(row.modifies),
    details: JSON.stringify({
      created: row.crees,
      updated: row.modifies,
      unchanged: row.inchanges,
      skipped: row.ignores,
      origin: row.ent_id ?? undefined,
    }),
  }));

  const source = `journal p WHERE p.uai IS NOT NULL AND p.action IN ('${PAST_DEEDS.join("', '")}')`;
  await copyToJournal(runner, 'Other past changes copied', { source, prefix: 'audit-', before: 0 }, (row) => ({
    action: String(row.action),
    auteur: String(row.acteur),
    sujet: row.sujet ?? null,
    eleves: (JSON.parse(String(row.details)) as { pupils?: number }).pupils ?? 1,
    details: String(row.details),
  }));
}

async function copyBack(runner: QueryRunner): Promise<void> {
  const columns = `${UNCHANGED}, vu_le, ent_id, login, cle`;
  const from = 'FROM scolarite s JOIN eleve e ON e.id = s.eleve_id';
  const login = ['s.ent_id', 's.login', "COALESCE(s.cle, '#')"];
  const ifNotTheAccounts = login.map((value) => `CASE WHEN s.cle = e.cle THEN NULL ELSE ${value} END`);
  await runner.query(
    `INSERT INTO inscription (${columns})
     SELECT ${UNCHANGED}, vu_le, ${ifNotTheAccounts.join(', ')} ${from} WHERE s.etat = 'enrolled'`,
  );
  // A listing on an account that never had a login is taken to be another child's: that opens nobody else's account.
  await runner.query(
    `INSERT INTO inscription_inactive (${columns}, parti_le, purge_le, confirmee, refusee, autre_enfant)
     SELECT ${UNCHANGED}, vu_le, ${login.join(', ')}, parti_le, purge_le, ${CONFIRMED},
       COALESCE(s.etat_avant_depart, s.etat) = 'declined', e.type = 'ent' AND e.ent_id IS NULL
     ${from} WHERE s.etat NOT IN ('enrolled', 'merged')`,
  );
  const ofAccount = 'FROM scolarite s WHERE s.eleve_id = eleve.id';
  await runner.query(
    `UPDATE eleve SET dernier_titulaire = (SELECT MAX(s.identite) ${ofAccount} AND s.etat <> 'merged')
     WHERE NOT EXISTS (SELECT 1 ${ofAccount} AND ${CONFIRMED})`,
  );
}

export class Enrolments1797990000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    // These come first because the earlier version can run with them: giving up behind a backup leaves it whole.
    await extendTables(runner, EXTENDED);
    await createTables(runner, CREATED);
    if (await runner.hasTable('importation')) await setAside(runner);

    if (await runner.hasTable('ancienne_inscription')) {
      await copyEnrolments(runner);
      await releaseLogins(runner);
      await copyHistory(runner);
      await runner.query(
        `CREATE ${isSqlite(runner) ? '' : 'OR REPLACE'} VIEW inscription AS
         SELECT ${RELEASED} FROM scolarite WHERE etat = 'enrolled'`,
      );
    }
    // `ancienne_inscription` goes first: without it, the copy is known to be complete.
    for (const table of Object.keys(REPLACED)) await runner.query(`DROP TABLE IF EXISTS ancienne_${table}`);
    if (await runner.hasColumn('eleve', 'dernier_titulaire'))
      await runner.query('ALTER TABLE eleve DROP COLUMN dernier_titulaire');
  }

  /** Loses the journal, merged enrolments and refused sign-ins, but no result. */
  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP VIEW inscription');
    await createTables(runner, REPLACED);
    // Not by `extendTables`: on SQLite it rebuilds the table, and here that would delete the results with it.
    const charset = isSqlite(runner) ? '' : 'CHARACTER SET utf8mb4 COLLATE utf8mb4_bin';
    await runner.query(`ALTER TABLE eleve ADD COLUMN dernier_titulaire text ${charset}`);
    await copyBack(runner);
    await dropTables(runner, CREATED);

    // The earlier version would keep these accounts for ever, and show these sign-ins as waiting.
    const unused = ['inscription', 'inscription_inactive', 'resultat'].map(
      (table) => `NOT EXISTS (SELECT 1 FROM ${table} o WHERE o.eleve_id = eleve.id)`,
    );
    await runner.query(`DELETE FROM eleve WHERE ${unused.join(' AND ')}`);
    await runner.query('DELETE FROM eleve_attente WHERE role_refuse IS NOT NULL OR hors_etablissement');
    await shrinkTables(runner, EXTENDED);
  }
}
