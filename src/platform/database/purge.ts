import { Injectable } from '@nestjs/common';
import { LessThan, type EntityMetadata } from 'typeorm';
import { MINUTE } from '../../basics';
import { Background } from '../background';
import { log } from '../log';
import { Database } from './database';

const ROWS_AT_ONCE = 500;
const ALWAYS_FALSE = '1 = 0';

/**
 * Deletes the expired rows of every entity that has an `expiresAt`, so that no new table can be forgotten. An entity
 * may also have a static `keptWhile`: an SQL condition under which an expired row is kept.
 */
@Injectable()
export class Purge {
  constructor(
    private readonly db: Database,
    private readonly background: Background,
  ) {
    background.every('purge', MINUTE, () => this.purgeAllTables());
  }

  private async purgeAllTables(): Promise<void> {
    for (const table of this.db.dataSource.entityMetadatas) {
      if (!table.hasColumnWithPropertyPath('expiresAt')) continue;
      const deleted = await this.purgeTable(table);
      if (deleted) log.info({ event: 'purged', table: table.tableName, deleted });
    }
  }

  private async purgeTable({ target, tableName, primaryColumns }: EntityMetadata): Promise<number> {
    const expired = { expiresAt: LessThan(Date.now()) };
    const keptWhile = (target as { keptWhile?: string }).keptWhile ?? ALWAYS_FALSE;
    const expiredKeys = this.db.manager
      .createQueryBuilder(target, tableName)
      .select(primaryColumns.map(({ propertyName }) => `${tableName}.${propertyName}`))
      .where(expired)
      .andWhere(`NOT (${keptWhile})`)
      .limit(ROWS_AT_ONCE);
    let deleted = 0;
    while (!this.background.stopping) {
      const rows = await expiredKeys.getMany();
      if (!rows.length) break;
      // The expiry is checked again: a row may have been renewed since it was read.
      const { affected } = await this.db.write((manager) =>
        manager
          .createQueryBuilder()
          .delete()
          .from(target)
          .whereInIds(rows)
          .andWhere(expired)
          .andWhere(`NOT (${keptWhile})`)
          .execute(),
      );
      deleted += affected ?? 0;
    }
    return deleted;
  }
}
