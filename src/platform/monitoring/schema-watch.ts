import { Injectable } from '@nestjs/common';
import { SECOND } from '../../basics';
import { Background } from '../background';
import { Database } from '../database/database';
import { isCurrentSchema } from '../database/schema';
import { log } from '../log';

const JOB = 'schema-watch';

/** Notices that another version has migrated the database. This instance then does nothing but watch. */
@Injectable()
export class SchemaWatch {
  hasMoved = false;

  constructor(
    private readonly db: Database,
    private readonly background: Background,
  ) {
    background.every(JOB, SECOND, () => this.look());
  }

  private async look(): Promise<void> {
    // A database that does not answer says nothing of its schema.
    const isCurrent = await isCurrentSchema(this.db.dataSource).catch(() => !this.hasMoved);
    if (isCurrent !== this.hasMoved) return;
    this.hasMoved = !isCurrent;
    this.background.onlyJob = isCurrent ? undefined : JOB;
    log.warn({ event: isCurrent ? 'schema-restored' : 'schema-changed' });
  }
}
