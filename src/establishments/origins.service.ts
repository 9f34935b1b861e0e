import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { CommandError } from '../basics';
import { Database, insertRows } from '../platform';
import { Origin } from './origin.entity';

/** The ENTs that serve schools. To change one, see `OriginChangesService`. */
@Injectable()
export class OriginsService {
  constructor(private readonly db: Database) {}

  list(manager = this.db.manager): Promise<Origin[]> {
    return manager.find(Origin, { order: { id: 'ASC' } });
  }

  async require(id: string, manager = this.db.manager): Promise<Origin> {
    const origin = await manager.findOneBy(Origin, { id });
    if (!origin) throw new CommandError('NOT_FOUND', `no origin "${id}": see \`origin list\``);
    return origin;
  }

  async add(tx: EntityManager, origin: Origin): Promise<void> {
    if (await tx.existsBy(Origin, { id: origin.id })) {
      throw new CommandError('CONFLICT', `origin "${origin.id}" already exists: change it with \`origin set\``);
    }
    await insertRows(tx, Origin, [origin]);
  }
}
