import { isoDate } from '../../../basics';
import { Settings, table, type CommandLine } from '../../../platform';
import { ApplicationsService } from '../../handoff/applications.service';
import { OriginConnectionsService } from '../origin-connections.service';
import { signInLinkPath } from '../sign-in-link';
import { checkOrigin } from './origin-check';
import { OriginTests } from './origin-tests';

export function diagnosisCommands(cli: CommandLine): void {
  cli
    .command(
      'origin check',
      "Check that an ENT's server is reachable, trusted, and answers as CAS",
      'origin check ent35',
    )
    .argument('<id>')
    .action((id: string) =>
      cli.run(async (app) => {
        const service =
          app.get(Settings).publicUrl +
          signInLinkPath({ origin: id, application: await app.get(ApplicationsService).mainId() });
        const result = await checkOrigin(await app.get(OriginConnectionsService).require(id), service);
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
