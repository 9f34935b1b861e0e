import { Injectable } from '@nestjs/common';
import { OriginChangesService } from '../../accounts';
import { Refusal } from '../../basics';
import { OriginsService } from '../../establishments';
import { audit, Background, cached, Database, Keyring, OPERATOR } from '../../platform';
import { SessionsService } from '../../sessions';
import { SSO_REFUSALS } from '../refusals';
import { ConnectedOrigin } from './connected-origin';
import { OriginConnection, type ConfiguredOrigin } from './origin-connection.entity';

@Injectable()
export class OriginConnectionsService {
  private connected = new Map<string, ConnectedOrigin>();
  private readonly refresh = cached(async () => this.reconnect(await this.list()));

  constructor(
    private readonly db: Database,
    private readonly origins: OriginsService,
    private readonly originChanges: OriginChangesService,
    private readonly sessions: SessionsService,
    private readonly background: Background,
    private readonly keyring: Keyring,
  ) {}

  async list(): Promise<ConfiguredOrigin[]> {
    const [origins, connections] = await Promise.all([this.origins.list(), this.db.manager.find(OriginConnection)]);
    return origins.flatMap((origin) =>
      connections.filter(({ id }) => id === origin.id).map((connection) => ({ ...origin, ...connection })),
    );
  }

  async require(id: string, manager = this.db.manager): Promise<ConfiguredOrigin> {
    return {
      ...(await this.origins.require(id, manager)),
      ...(await manager.findOneByOrFail(OriginConnection, { id })),
    };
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

  add({ id, name, caseSensitive, schools, enabled, settings }: ConfiguredOrigin): Promise<void> {
    return this.db.transaction(async (tx) => {
      await this.origins.add(tx, { id, name, caseSensitive, schools });
      await tx.insert(OriginConnection, { id, enabled, settings });
      await audit(tx, { action: 'origin.added', actor: OPERATOR, details: { origin: id } });
    });
  }

  change(id: string, edit: (origin: ConfiguredOrigin) => ConfiguredOrigin): Promise<ConfiguredOrigin> {
    return this.db.transaction(async (tx) => {
      const origin = edit(await this.require(id, tx));
      const { name, caseSensitive, schools, enabled, settings } = origin;
      await this.originChanges.change(tx, { id, name, caseSensitive, schools });
      await tx.update(OriginConnection, { id }, { enabled, settings });
      if (!enabled) await this.sessions.endOpenedThrough(tx, id);
      await audit(tx, { action: 'origin.changed', actor: OPERATOR, details: { origin: id } });
      return origin;
    });
  }

  /** An origin that has not changed keeps its strategy, and so its open connections. */
  private reconnect(origins: ConfiguredOrigin[]): void {
    const previous = this.connected;
    this.connected = new Map(
      origins.map((origin) => {
        const kept = previous.get(origin.id);
        return [
          origin.id,
          kept && JSON.stringify(kept.origin) === JSON.stringify(origin)
            ? kept
            : new ConnectedOrigin(origin, this.keyring),
        ];
      }),
    );
    for (const [id, old] of previous) {
      if (this.connected.get(id) !== old) this.background.run('close-origin', old.protocol.close());
    }
  }
}
