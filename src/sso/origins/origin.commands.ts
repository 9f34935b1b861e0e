import type { INestApplicationContext } from '@nestjs/common';
import { MAX_ORIGIN_LENGTH } from '../../basics';
import { identifierArgument, Keyring, Settings, table, type CommandLine } from '../../platform';
import { ApplicationsService } from '../handoff/applications.service';
import type { ConfiguredOrigin } from './origin-connection.entity';
import { OriginConnectionsService } from './origin-connections.service';
import { applyOptions, withOriginOptions, type OriginOptions } from './origin-options';
import { protocolName, showOrigin, summariseOrigin } from './origin-summary';

async function summarise(app: INestApplicationContext, origin: ConfiguredOrigin) {
  return summariseOrigin(origin, app.get(Settings).publicUrl, await app.get(ApplicationsService).mainId());
}

export function originCommands(cli: CommandLine): void {
  const add = cli.command('origin add', 'Connect an ENT', 'origin add ent35 --cas-url https://ent.example.org/cas');
  withOriginOptions(add)
    .argument('<id>', 'the `origin` of its link', identifierArgument(MAX_ORIGIN_LENGTH))
    .action((id: string, options: OriginOptions) =>
      cli.run(async (app) => {
        const origin = applyOptions(
          { id, name: id, caseSensitive: false, schools: null, enabled: true },
          options,
          app.get(Keyring),
        );
        await app.get(OriginConnectionsService).add(origin);
        return showOrigin(await summarise(app, origin));
      }),
    );

  const set = cli.command(
    'origin set',
    'Change an origin; an empty value restores the default',
    "origin set ent35 --protocol 3 --ca-file ''",
  );
  withOriginOptions(set)
    .argument('<id>')
    .action((id: string, options: OriginOptions) =>
      cli.run(async (app) => {
        const origin = await app
          .get(OriginConnectionsService)
          .change(id, (before) => applyOptions(before, options, app.get(Keyring)));
        return showOrigin(await summarise(app, origin));
      }),
    );

  cli.command('origin list', 'List the origins', 'origin list').action(() =>
    cli.run(async (app) => {
      const origins = await Promise.all(
        (await app.get(OriginConnectionsService).list()).map((origin) => summarise(app, origin)),
      );
      const rows = origins.map((origin) => [
        origin.id,
        origin.name,
        origin.enabled,
        protocolName(origin),
        origin.protocol === 'oidc' ? origin.oidcIssuer : origin.casUrl,
      ]);
      return { json: origins, text: table(['ID', 'NAME', 'ENABLED', 'PROTOCOL', 'URL'], rows) };
    }),
  );

  cli
    .command('origin show', "Show an origin's settings and what to send its administrator", 'origin show ent35')
    .argument('<id>')
    .action((id: string) =>
      cli.run(async (app) => showOrigin(await summarise(app, await app.get(OriginConnectionsService).require(id)))),
    );

  for (const [verb, enabled, description] of [
    ['disable', false, 'Refuse sign-ins through an origin and end its sessions; its accounts stay'],
    ['enable', true, 'Accept sign-ins through an origin again'],
  ] as const) {
    cli
      .command(`origin ${verb}`, description, `origin ${verb} ent35`)
      .argument('<id>')
      .action((id: string) =>
        cli.run(async (app) => {
          await app.get(OriginConnectionsService).change(id, (origin) => ({ ...origin, enabled }));
          return { json: { id, enabled }, text: `Origin ${id} is ${verb}d.` };
        }),
      );
  }
}
