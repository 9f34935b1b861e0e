import { Injectable } from '@nestjs/common';
import { LessThan, type EntityMetadata } from 'typeorm';
import { MINUTE } from '../../basics';
import { Background } from '../background';
import { log } from '../log';
import { Database } from './database';

const ROWS_AT_ONCE = 500;

/**
 * Deletes expired rows. An entity has only to declare `expiresAt`, so that no new table can be forgotten. A static
 * `keptWhile`, in SQL, spares some.
 */
@Injectable()
export class Purge {
  constructor(
    private readonly db: Database,
    private readonly background: Background,
  ) {
    background.every('purge', MINUTE, () => this.run());
  }

  private async run(): Promise<void> {
    for (const table of this.db.dataSource.entityMetadatas) {
      const deleted = table.hasColumnWithPropertyPath('expiresAt') && (await this.purge(table));
      if (deleted) log.info({ event: 'purged', table: table.tableName, deleted });
    }
  }

  private async purge({ target, tableName, primaryColumns }: EntityMetadata): Promise<number> {
    const expired = { expiresAt: LessThan(Date.now()) };
    const isSpared = (target as { keptWhile?: string }).keptWhile ?? '1 = 0';
    const oldest = this.db.manager
      .createQueryBuilder(target, tableName)
      .select(primaryColumns.map(({ propertyName }) => `${tableName}.${propertyName}`))
      .where(expired)
      .andWhere(`NOT (${isSpared})`)
      .limit(ROWS_AT_ONCE);
    let deleted = 0;
    while (!this.background.stopping) {
      const rows = await oldest.getMany();
      if (!rows.length) break;
      // The expiry is checked again: a row may have been renewed since it was read.
      const { affected } = await this.db.write((manager) =>
        manager
          .createQueryBuilder()
          .delete()
          .from(target)
          .whereInIds(rows)
          .andWhere(expired)
          .andWhere(`NOT (${isSpared})`)
          .execute(),
      );
      deleted += affected ?? 0;
    }
    return deleted;
  }
}
