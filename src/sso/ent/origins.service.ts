import { Injectable } from '@nestjs/common';
import { EntsService } from '../../accounts/ents.service';
import { audit, OPERATOR } from '../../platform/audit/audit';
import { Background } from '../../platform/background';
import { cached } from '../../platform/cached';
import { Database } from '../../platform/database/database';
import { Refusal } from '../../platform/errors';
import { SessionsService } from '../../sessions/sessions.service';
import { SSO_REFUSALS } from '../refusals';
import { CasServer, type Origin } from './cas-server.entity';
import { ConnectedOrigin } from './connected-origin';

@Injectable()
export class OriginsService {
  private connected = new Map<string, ConnectedOrigin>();
  private readonly refresh = cached(async () => this.reconnect(await this.list()));

  constructor(
    private readonly db: Database,
    private readonly ents: EntsService,
    private readonly sessions: SessionsService,
    private readonly background: Background,
  ) {}

  async list(): Promise<Origin[]> {
    const [ents, servers] = await Promise.all([this.ents.list(), this.db.manager.find(CasServer)]);
    return ents.flatMap((ent) => servers.filter(({ id }) => id === ent.id).map((server) => merge(ent, server)));
  }

  async require(id: string, manager = this.db.manager): Promise<Origin> {
    return merge(await this.ents.require(id, manager), await manager.findOneByOrFail(CasServer, { id }));
  }

  /** The origins as they were at most a second ago. */
  async live(): Promise<Map<string, ConnectedOrigin>> {
    await this.refresh();
    return this.connected;
  }

  async requireLive(id: string): Promise<ConnectedOrigin> {
    const connected = (await this.live()).get(id);
    if (!connected) throw new Refusal(SSO_REFUSALS.UNKNOWN_ORIGIN, { detail: `origin "${id.slice(0, 20)}"` });
    return connected;
  }

  add({ id, name, caseSensitive, enabled, settings }: Origin): Promise<void> {
    return this.db.transaction(async (tx) => {
      await this.ents.add(tx, { id, name, caseSensitive });
      await tx.insert(CasServer, { id, enabled, settings });
      await audit(tx, { action: 'origin.added', actor: OPERATOR, details: { origin: id } });
    });
  }

  change(id: string, edit: (origin: Origin) => Origin): Promise<Origin> {
    return this.db.transaction(async (tx) => {
      const origin = edit(await this.require(id, tx));
      const { name, caseSensitive, enabled, settings } = origin;
      await this.ents.change(tx, { id, name, caseSensitive });
      await tx.update(CasServer, { id }, { enabled, settings });
      if (!enabled) await this.sessions.endOpenedThrough(tx, id);
      await audit(tx, { action: 'origin.changed', actor: OPERATOR, details: { origin: id } });
      return origin;
    });
  }

  /** An origin that has not changed keeps its strategy, and so its open connections. */
  private reconnect(origins: Origin[]): void {
    const previous = this.connected;
    this.connected = new Map(
      origins.map((origin) => {
        const kept = previous.get(origin.id);
        return [
          origin.id,
          kept && JSON.stringify(kept.origin) === JSON.stringify(origin) ? kept : new ConnectedOrigin(origin),
        ];
      }),
    );
    for (const [id, old] of previous) {
      if (this.connected.get(id) !== old) this.background.run('close-origin', old.strategy.client.close());
    }
  }
}

function merge(
  { id, name, caseSensitive }: Omit<Origin, 'enabled' | 'settings'>,
  { enabled, settings }: CasServer,
): Origin {
  return { id, name, caseSensitive, enabled, settings };
}
