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
  hasChanged = false;

  constructor(
    private readonly db: Database,
    private readonly background: Background,
  ) {
    background.every(JOB, SECOND, () => this.check());
  }

  private async check(): Promise<void> {
    const wasCurrent = !this.hasChanged;
    // If the database does not answer, the last answer stands.
    const isCurrent = await isCurrentSchema(this.db.dataSource).catch(() => wasCurrent);
    if (isCurrent === wasCurrent) return;
    this.hasChanged = !isCurrent;
    this.background.onlyJob = isCurrent ? undefined : JOB;
    log.warn({ event: isCurrent ? 'schema-restored' : 'schema-changed' });
  }
}
