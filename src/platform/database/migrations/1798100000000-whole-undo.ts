import { createHash } from 'node:crypto';
import type { MigrationInterface, QueryRunner } from 'typeorm';
import { isSqlite } from '../engine';
import { progressOf } from '../progress';
import {
  bigint,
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

const ROWS_AT_ONCE = 500;

const CREATED: Tables = {
  visite: {
    columns: {
      id: key(varchar(36)),
      faite_le: bigint,
      sujet: varchar(43),
      rendue_a: nullable(varchar(36)),
      ent_id: nullable(varchar(14)),
      login: varchar(235),
      nom: varchar(255),
      prenom: varchar(255),
      classe: varchar(150),
      uai: nullable(varchar(8)),
      issue: varchar(40),
      reference: varchar(12),
      expire_le: bigint,
    },
    indexes: ['sujet', 'rendue_a', 'expire_le'],
  },
  historique_objet: {
    columns: { entree_id: key(varchar(43)), rang: key(integer), genre: varchar(10), contenu: text, expire_le: bigint },
    indexes: ['expire_le'],
  },
};

const EXTENDED: Tables = {
  historique: { columns: { cause: nullable(varchar(43)) }, indexes: ['cause', 'uai fait_le'] },
  historique_eleve: { columns: { identifiant: nullable(varchar(16)) }, indexes: ['identifiant'] },
};

const REPLACED: Tables = { historique: { columns: {}, indexes: ['uai'] } };

interface Entry {
  id: string;
  uai: string;
  action: string;
  auteur: string;
  fait_le: number;
  expire_le: number;
  details: string;
}

type Details = Partial<
  Record<'action' | 'group' | 'absent' | 'renamedFrom' | 'renamedTo' | 'switched' | 'class', string>
>;

const select = <Row>(runner: QueryRunner, sql: string, values: unknown[] = []) =>
  runner.manager.query<Row[]>(sql, values);

/** Visits, and a journal that also holds classes, groups and a school's mode, and finds a child by their login. */
export class WholeUndo1798100000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    // Not by `extendTables`: on SQLite it rebuilds the table, which the view `inscription` forbids.
    const charset = isSqlite(runner) ? '' : 'CHARACTER SET utf8mb4 COLLATE utf8mb4_bin';
    if (!(await runner.hasColumn('scolarite', 'comptes_distincts')))
      await runner.query(`ALTER TABLE scolarite ADD COLUMN comptes_distincts text ${charset}`);
    await extendTables(runner, EXTENDED);
    if ((await runner.getTable('historique'))?.indices.some(({ name }) => name === 'ix_historique_uai'))
      await shrinkTables(runner, REPLACED);
    await createTables(runner, CREATED);
    await digestLogins(runner);
    await recordOtherChanges(runner);
    await linkWithdrawnLogins(runner);
    await dropGroupNamesFromAudit(runner);
  }

  async down(runner: QueryRunner): Promise<void> {
    await dropTables(runner, CREATED);
    await extendTables(runner, REPLACED);
    await shrinkTables(runner, EXTENDED);
    await runner.query('ALTER TABLE scolarite DROP COLUMN comptes_distincts');
  }
}

async function digestLogins(runner: QueryRunner): Promise<void> {
  const pending = 'FROM historique_eleve WHERE identifiant IS NULL';
  const [{ total } = { total: 0 }] = await select<{ total: number }>(runner, `SELECT COUNT(*) AS total ${pending}`);
  const advance = progressOf(runner, 'Changes of the journal indexed', total);
  const columns = ['entree_id', 'scolarite_id', 'eleve_id', 'expire_le'] as const;
  const onConflict = isSqlite(runner)
    ? 'ON CONFLICT (entree_id, scolarite_id) DO UPDATE SET identifiant = excluded.identifiant'
    : 'ON DUPLICATE KEY UPDATE identifiant = VALUES(identifiant)';
  for (;;) {
    const rows = await select<Record<(typeof columns)[number] | 'side', string>>(
      runner,
      `SELECT ${columns.join()}, COALESCE(apres, avant) AS side ${pending} LIMIT ${ROWS_AT_ONCE}`,
    );
    if (!rows.length) return;
    const values = rows.flatMap((row) => {
      const { origin = '', login } = JSON.parse(row.side) as { origin?: string; login: string };
      const digest = createHash('sha256').update(`${origin}:${login.toLowerCase()}`).digest('base64url');
      return [...columns.map((column) => row[column]), digest.slice(0, 16)];
    });
    const tuples = rows.map(() => '(?,?,?,?,?)').join();
    await runner.query(
      `INSERT INTO historique_eleve (${columns.join()}, identifiant) VALUES ${tuples} ${onConflict}`,
      values,
    );
    advance(rows.length);
  }
}

/**
 * Version 1.2.0 kept in an entry's details what it did to a class, a group or the mode. Entries are read from the latest,
 * so that a name leads to the row that bore it then, whatever it was renamed to since.
 */
async function recordOtherChanges(runner: QueryRunner): Promise<void> {
  const entries = await select<Entry>(
    runner,
    `SELECT * FROM historique WHERE details LIKE '%"renamedTo":%' OR details LIKE '%"absent":%' OR details LIKE '%"switched":%'
     ORDER BY fait_le DESC, id DESC`,
  );
  const laterNames = new Map<string, string>();
  for (const entry of entries) {
    const details = JSON.parse(entry.details) as Details;
    const part = details.switched ? modeChange(entry) : await divisionChange(runner, entry, details, laterNames);
    if (!part) continue;
    await runner.query('DELETE FROM historique_objet WHERE entree_id = ?', [entry.id]);
    await runner.query(
      'INSERT INTO historique_objet (entree_id, rang, genre, contenu, expire_le) VALUES (?, 0, ?, ?, ?)',
      [entry.id, details.switched ? 'mode' : 'division', JSON.stringify(part), entry.expire_le],
    );
  }
}

function modeChange({ action, details, fait_le }: Entry) {
  const classic = { entSince: null, autoAdmitOrigin: null };
  const ent = { entSince: fait_le, autoAdmitOrigin: null };
  const isBackwards = action === 'entry.undone' && !details.includes('"redoes":');
  return isBackwards ? { before: ent, after: classic } : { before: classic, after: ent };
}

async function divisionChange(runner: QueryRunner, entry: Entry, details: Details, laterNames: Map<string, string>) {
  const { group, absent, renamedFrom, renamedTo } = details;
  const kind = group === undefined ? 'class' : 'group';
  const keyOf = (name: string) => `${entry.uai} ${kind} ${name}`;
  const name = renamedTo ?? group ?? '';
  const today = laterNames.get(keyOf(name)) ?? name;
  const [row] = await select<{ id: number; fait_main?: number }>(
    runner,
    `SELECT * FROM ${kind === 'class' ? 'classe' : 'groupe'} WHERE uai = ? AND nom = ?`,
    [entry.uai, today],
  );
  const named = (as: string, id = row?.id ?? null) => ({
    kind,
    id,
    name: as,
    isHandMade: !!row?.fait_main,
    teachers: [],
  });

  // The id of a merged class was not kept. A removed group comes back with its members, as it did.
  if ((details.action ?? entry.action) === 'class.merged')
    return entry.action === 'class.merged' && { before: named(renamedFrom ?? '', null), after: null, mergedInto: name };
  if (renamedFrom !== undefined) {
    laterNames.delete(keyOf(name));
    laterNames.set(keyOf(renamedFrom), today);
    return row && { before: named(renamedFrom), after: named(name) };
  }
  return absent === 'before' && row && { before: null, after: named(name) };
}

/** Such an entry was written with its cause: by the same author, in another school, and about the same login. */
async function linkWithdrawnLogins(runner: QueryRunner): Promise<void> {
  const entries = await select<Entry>(runner, "SELECT * FROM historique WHERE action = 'pupil.login-withdrawn'");
  for (const { id, uai, auteur, fait_le } of entries) {
    const [cause] = await select<Entry>(
      runner,
      `SELECT h.id FROM historique_eleve own JOIN historique_eleve other ON other.identifiant = own.identifiant
       JOIN historique h ON h.id = other.entree_id
       WHERE own.entree_id = ? AND h.uai <> ? AND h.auteur = ? AND h.fait_le <= ? AND h.action <> 'pupil.login-withdrawn'
       ORDER BY h.fait_le DESC LIMIT 1`,
      [id, uai, auteur, fait_le],
    );
    if (cause) await runner.query('UPDATE historique SET cause = ? WHERE id = ?', [cause.id, id]);
  }
}

/** A teacher may have named a group after a child. */
async function dropGroupNamesFromAudit(runner: QueryRunner): Promise<void> {
  const rows = await select<{ id: number; details: string }>(
    runner,
    `SELECT id, details FROM journal WHERE details LIKE '%"group":%'`,
  );
  for (const { id, details } of rows) {
    const kept = Object.entries(JSON.parse(details) as object).filter(
      ([name]) => !/^(group|renamed(From|To))$/.test(name),
    );
    await runner.query('UPDATE journal SET details = ? WHERE id = ?', [JSON.stringify(Object.fromEntries(kept)), id]);
  }
}
