import type { MigrationInterface, QueryRunner } from 'typeorm';
import { isSqlite } from '../engine';
import { extendTables, nullable, shrinkTables, text, type Tables } from './portable-tables';

const EXTENDED: Tables = { etablissement: { columns: { anciens_ent: nullable(text) } } };

interface AuditedImport {
  uai: string;
  at: number;
  details: string;
}

/** The audit trail shows a change of ENT as an import that moved accounts, after one from another origin. */
async function findFormerEnts(runner: QueryRunner): Promise<Map<string, Map<string, number>>> {
  const imports = (await runner.query(
    "SELECT uai, fait_le AS at, details FROM journal WHERE action = 'pupils.imported' ORDER BY id",
  )) as AuditedImport[];
  const originBySchool = new Map<string, string>();
  const formerEntsBySchool = new Map<string, Map<string, number>>();
  for (const { uai, at, details } of imports) {
    const { origin, moved } = JSON.parse(details) as { origin?: string; moved?: number };
    if (!origin) continue;
    const earlierOrigin = originBySchool.get(uai);
    if (earlierOrigin && !moved) continue;
    originBySchool.set(uai, origin);
    if (!earlierOrigin || earlierOrigin === origin) continue;
    const formerEnts = formerEntsBySchool.get(uai) ?? new Map<string, number>();
    formerEnts.set(earlierOrigin, at).delete(origin);
    formerEntsBySchool.set(uai, formerEnts);
  }
  return formerEntsBySchool;
}

export class FormerEnts1798200000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    // On SQLite, TypeORM would rebuild the table, to which many others refer.
    if (isSqlite(runner)) await runner.query('ALTER TABLE "etablissement" ADD COLUMN "anciens_ent" text');
    else await extendTables(runner, EXTENDED);
    for (const [uai, formerEnts] of await findFormerEnts(runner)) {
      const json = JSON.stringify(Object.fromEntries(formerEnts));
      await runner.query('UPDATE etablissement SET anciens_ent = ? WHERE uai = ?', [json, uai]);
    }
  }

  down(runner: QueryRunner): Promise<void> {
    return shrinkTables(runner, EXTENDED);
  }
}
