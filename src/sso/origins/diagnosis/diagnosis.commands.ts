import type { INestApplicationContext } from '@nestjs/common';
import { isoDate } from '../../../basics';
import { Keyring, Settings, formatTable, type CommandLine, type CommandOutput } from '../../../platform';
import { ApplicationsService } from '../../handoff/applications.service';
import { oidcStrategyOf } from '../connected-origin';
import { OriginConnectionsService } from '../origin-connections.service';
import { speaksOidc } from '../origin-settings';
import { CALLBACK_PATH, signInLinkPath } from '../sign-in-link';
import { checkCas } from './cas-check';
import type { OriginCheck } from './findings';
import { checkOidc } from './oidc-check';
import { OriginTests } from './origin-tests';

export function diagnosisCommands(cli: CommandLine): void {
  cli
    .command(
      'origin check',
      "Check that an ENT's server is reachable, trusted, and speaks its protocol",
      'origin check ent35',
    )
    .argument('<id>')
    .action((id: string) => cli.run(async (app) => showCheck(id, await checkOrigin(app, id))));

  cli
    .command(
      'origin test',
      'Print a short-lived link that shows what an ENT sends, and signs nobody in',
      'origin test ent35',
    )
    .argument('<id>')
    .action((id: string) => cli.run((app) => showTestLink(app, id)));
}

async function checkOrigin(app: INestApplicationContext, id: string): Promise<OriginCheck> {
  const origin = await app.get(OriginConnectionsService).require(id);
  const { settings } = origin;
  if (speaksOidc(settings)) {
    const strategy = oidcStrategyOf(origin, settings, app.get(Keyring));
    return checkOidc(origin, strategy, `${app.get(Settings).publicUrl}${CALLBACK_PATH}/${id}`);
  }
  return checkCas({ ...origin, settings }, await signInLinkOf(app, id));
}

function showCheck(id: string, result: OriginCheck): CommandOutput {
  const { findings } = result;
  const ok = findings.every((finding) => finding.ok);
  const rows = findings.map((finding) => [finding.check, finding.ok ? 'ok' : 'FAILED', finding.detail]);
  const fixes = findings.map((finding) => finding.fix).filter((fix) => fix !== undefined);
  const lines = [formatTable(['CHECK', 'RESULT', 'DETAIL'], rows), ...fixes];
  if (ok) lines.push(`Next: \`origin test ${id}\`.`);
  return { json: { id, ok, ...result }, text: lines.join('\n'), refused: !ok };
}

async function showTestLink(app: INestApplicationContext, id: string): Promise<CommandOutput> {
  await app.get(OriginConnectionsService).require(id);
  const { page, expiresAt } = app.get(OriginTests).invite(id);
  const link = await signInLinkOf(app, id, page);
  const text = `Have a pupil and a teacher of this ENT open this link before ${isoDate(expiresAt)}:\n${link}`;
  return { json: { id, link, expiresAt: isoDate(expiresAt) }, text };
}

async function signInLinkOf(app: INestApplicationContext, origin: string, page?: string): Promise<string> {
  const application = await app.get(ApplicationsService).mainId();
  return app.get(Settings).publicUrl + signInLinkPath({ origin, application, page });
}
