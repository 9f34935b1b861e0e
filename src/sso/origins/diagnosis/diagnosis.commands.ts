import type { INestApplicationContext } from '@nestjs/common';
import { isoDate } from '../../../basics';
import { Keyring, Settings, table, type CommandLine } from '../../../platform';
import { ApplicationsService } from '../../handoff/applications.service';
import { oidcStrategyOf } from '../connected-origin';
import { OriginConnectionsService } from '../origin-connections.service';
import { speaksOidc } from '../origin-settings';
import { CALLBACK_PATH, signInLinkPath } from '../sign-in-link';
import { checkCas } from './cas-check';
import type { OriginCheck } from './findings';
import { checkOidc } from './oidc-check';
import { OriginTests } from './origin-tests';

async function checkOrigin(app: INestApplicationContext, id: string): Promise<OriginCheck> {
  const origin = await app.get(OriginConnectionsService).require(id);
  const [{ settings }, { publicUrl }] = [origin, app.get(Settings)];
  if (speaksOidc(settings))
    return checkOidc(origin, oidcStrategyOf(origin, settings, app.get(Keyring)), `${publicUrl}${CALLBACK_PATH}/${id}`);
  const link = signInLinkPath({ origin: id, application: await app.get(ApplicationsService).mainId() });
  return checkCas({ ...origin, settings }, publicUrl + link);
}

export function diagnosisCommands(cli: CommandLine): void {
  cli
    .command(
      'origin check',
      "Check that an ENT's server is reachable, trusted, and speaks its protocol",
      'origin check ent35',
    )
    .argument('<id>')
    .action((id: string) =>
      cli.run(async (app) => {
        const result = await checkOrigin(app, id);
        const ok = result.findings.every((finding) => finding.ok);
        const rows = result.findings.map((finding) => [finding.check, finding.ok ? 'ok' : 'FAILED', finding.detail]);
        const advice = [
          ...result.findings.flatMap(({ fix }) => fix ?? []),
          ...(ok ? [`Next: \`origin test ${id}\`.`] : []),
        ];
        return {
          json: { id, ok, ...result },
          text: [table(['CHECK', 'RESULT', 'DETAIL'], rows), ...advice].join('\n'),
          refused: !ok,
        };
      }),
    );

  cli
    .command(
      'origin test',
      'Print a short-lived link that shows what an ENT sends, and signs nobody in',
      'origin test ent35',
    )
    .argument('<id>')
    .action((id: string) =>
      cli.run(async (app) => {
        await app.get(OriginConnectionsService).require(id);
        const { page, expiresAt } = app.get(OriginTests).invite(id);
        const link =
          app.get(Settings).publicUrl +
          signInLinkPath({ origin: id, application: await app.get(ApplicationsService).mainId(), page });
        const text = `Have a pupil and a teacher of this ENT open this link before ${isoDate(expiresAt)}:\n${link}`;
        return { json: { id, link, expiresAt: isoDate(expiresAt) }, text };
      }),
    );
}
