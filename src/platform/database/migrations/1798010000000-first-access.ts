import type { MigrationInterface, QueryRunner } from 'typeorm';
import { isSqlite } from '../engine';

/** A teacher may have no address, and a school remembers that someone has chosen how it admits. */
export class FirstAccess1798010000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    if (!(await runner.hasColumn('etablissement', 'admission_choisie_le')))
      await runner.query('ALTER TABLE etablissement ADD COLUMN admission_choisie_le bigint');
    // SQLite cannot change a column, and rebuilding the table would touch every row that refers to it.
    const statements = isSqlite(runner)
      ? [
          'DROP INDEX ix_professeur_email',
          'ALTER TABLE professeur RENAME COLUMN email TO ancien_email',
          'ALTER TABLE professeur ADD COLUMN email varchar(255)',
          'UPDATE professeur SET email = ancien_email',
          'ALTER TABLE professeur DROP COLUMN ancien_email',
          'CREATE UNIQUE INDEX ix_professeur_email ON professeur (email)',
        ]
      : ['ALTER TABLE professeur MODIFY email varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NULL'];
    for (const statement of statements) await runner.query(statement);
  }

  /** The address stays optional: some accounts may have none by now. */
  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE etablissement DROP COLUMN admission_choisie_le');
  }
}
