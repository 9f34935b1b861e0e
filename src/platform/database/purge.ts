import { Injectable } from '@nestjs/common';
import { LessThan, type EntityMetadata } from 'typeorm';
import { MINUTE } from '../../basics';
import { Background } from '../background';
import { log } from '../log';
import { Database } from './database';

const ROWS_AT_ONCE = 500;

/** Deletes expired rows. An entity has only to declare `expiresAt`, so that no new table can be forgotten. */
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

  private async purge({ target, primaryColumns }: EntityMetadata): Promise<number> {
    const expired = { expiresAt: LessThan(Date.now()) };
    const select = Object.fromEntries(primaryColumns.map(({ propertyName }) => [propertyName, true]));
    let deleted = 0;
    while (!this.background.stopping) {
      const rows = await this.db.manager.find(target, { select, where: expired, take: ROWS_AT_ONCE });
      if (!rows.length) break;
      // The expiry is checked again: a row may have been renewed since it was read.
      const { affected } = await this.db.write((manager) =>
        manager.createQueryBuilder().delete().from(target).whereInIds(rows).andWhere(expired).execute(),
      );
      deleted += affected ?? 0;
    }
    return deleted;
  }
}
