import type { INestApplicationContext } from '@nestjs/common';
import { MAX_ORIGIN_LENGTH } from '../../basics';
import {
  identifierArgument,
  Keyring,
  Settings,
  formatTable,
  type CommandLine,
  type CommandOutput,
} from '../../platform';
import { ApplicationsService } from '../handoff/applications.service';
import { applyOptions, type GivenOptions } from './options/apply-options';
import { givenOptionsIn, withOriginOptions, type ParsedOptions } from './options/command-options';
import { OriginConnectionsService } from './origin-connections.service';
import { originJson, protocolNameOf, showOrigin, type LinkBase } from './origin-summary';

export function originCommands(cli: CommandLine): void {
  const add = cli.command('origin add', 'Connect an ENT', 'origin add ent35 --cas-url https://ent.example.org/cas');
  withOriginOptions(add)
    .argument('<id>', 'the `origin` of its link', identifierArgument(MAX_ORIGIN_LENGTH))
    .action((id: string, options: ParsedOptions) => cli.run((app) => addOrigin(app, id, givenOptionsIn(options))));

  const set = cli.command(
    'origin set',
    'Change an origin; an empty value restores the default',
    "origin set ent35 --protocol 3 --ca-file ''",
  );
  withOriginOptions(set)
    .argument('<id>')
    .action((id: string, options: ParsedOptions) => cli.run((app) => changeOrigin(app, id, givenOptionsIn(options))));

  cli.command('origin list', 'List the origins', 'origin list').action(() => cli.run(listOrigins));

  cli
    .command('origin show', "Show an origin's settings and what to send its administrator", 'origin show ent35')
    .argument('<id>')
    .action((id: string) => cli.run((app) => showStoredOrigin(app, id)));

  cli
    .command(
      'origin disable',
      'Refuse sign-ins through an origin and end its sessions; its accounts stay',
      'origin disable ent35',
    )
    .argument('<id>')
    .action((id: string) => cli.run((app) => setEnabled(app, id, false)));

  cli
    .command('origin enable', 'Accept sign-ins through an origin again', 'origin enable ent35')
    .argument('<id>')
    .action((id: string) => cli.run((app) => setEnabled(app, id, true)));
}

async function addOrigin(app: INestApplicationContext, id: string, options: GivenOptions): Promise<CommandOutput> {
  const blank = { id, name: id, caseSensitive: false, schools: null, enabled: true };
  const origin = applyOptions(blank, options, app.get(Keyring));
  await app.get(OriginConnectionsService).add(origin);
  return showOrigin(origin, await linkBaseOf(app));
}

async function changeOrigin(app: INestApplicationContext, id: string, options: GivenOptions): Promise<CommandOutput> {
  const connections = app.get(OriginConnectionsService);
  const origin = await connections.change(id, (before) => applyOptions(before, options, app.get(Keyring)));
  return showOrigin(origin, await linkBaseOf(app));
}

async function listOrigins(app: INestApplicationContext): Promise<CommandOutput> {
  const origins = await app.get(OriginConnectionsService).list();
  const base = await linkBaseOf(app);
  const rows = origins.map(({ id, name, enabled, settings }) => [
    id,
    name,
    enabled,
    protocolNameOf(settings),
    settings.oidcIssuer ?? settings.casUrl,
  ]);
  return {
    json: origins.map((origin) => originJson(origin, base)),
    text: formatTable(['ID', 'NAME', 'ENABLED', 'PROTOCOL', 'URL'], rows),
  };
}

async function showStoredOrigin(app: INestApplicationContext, id: string): Promise<CommandOutput> {
  const origin = await app.get(OriginConnectionsService).require(id);
  return showOrigin(origin, await linkBaseOf(app));
}

async function setEnabled(app: INestApplicationContext, id: string, enabled: boolean): Promise<CommandOutput> {
  await app.get(OriginConnectionsService).change(id, (origin) => ({ ...origin, enabled }));
  return { json: { id, enabled }, text: `Origin ${id} is ${enabled ? 'enabled' : 'disabled'}.` };
}

async function linkBaseOf(app: INestApplicationContext): Promise<LinkBase> {
  const application = await app.get(ApplicationsService).mainId();
  return { publicUrl: app.get(Settings).publicUrl, application };
}
