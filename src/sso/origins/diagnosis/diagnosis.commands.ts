import type { INestApplicationContext } from '@nestjs/common';
import { CommandError, counted, isoDate, isoDay } from '../../../basics';
import { formatFields, formatTable, type CommandLine, type CommandOutput } from '../../../platform';
import { OriginConnectionsService } from '../origin-connections.service';
import type { OriginCheck } from './findings';
import { OriginChecks } from './origin-checks';
import type { OriginTest } from './origin-test.entity';
import { OriginTests, TEST_RESULT_DAYS } from './origin-tests';

export function diagnosisCommands(cli: CommandLine): void {
  cli
    .command(
      'origin check',
      "Check that an ENT's server is reachable, trusted, and speaks its protocol",
      'origin check ent35',
    )
    .argument('[id]')
    .option('--all', 'every enabled origin')
    .action((id: string | undefined, { all = false }: { all?: boolean }) => {
      if ((id !== undefined) === all) throw new CommandError('USAGE', "give either an origin's id or --all");
      return cli.run((app) => (id === undefined ? checkAll(app) : checkOne(app, id)));
    });

  cli
    .command('origin test', 'Print a link that shows what an ENT sends, and signs nobody in', 'origin test ent35')
    .argument('<id>')
    .option('--letter', "put it in a letter, in French, that tells the ENT's administrator all that they must do")
    .action((id: string, { letter }: { letter?: boolean }) => cli.run((app) => showTestLink(app, id, !!letter)));

  cli
    .command('origin results', `Show the tests of the last ${TEST_RESULT_DAYS} days`, 'origin results ent35')
    .argument('<id>')
    .action((id: string) => cli.run((app) => showResults(app, id)));
}

const fixesIn = ({ findings }: OriginCheck) => findings.map(({ fix }) => fix).filter((fix) => fix !== undefined);

async function checkOne(app: INestApplicationContext, id: string): Promise<CommandOutput> {
  const result = await app.get(OriginChecks).check(await app.get(OriginConnectionsService).require(id));
  const rows = result.findings.map((finding) => [finding.check, finding.ok ? 'ok' : 'FAILED', finding.detail]);
  const lines = [formatTable(['CHECK', 'RESULT', 'DETAIL'], rows), ...fixesIn(result)];
  if (result.ok) lines.push(`Next: \`origin test ${id}\`.`);
  return { json: { id, ...result }, text: lines.join('\n'), refused: !result.ok };
}

/** All at once, so that ENTs that hang do not add their delays up. */
async function checkAll(app: INestApplicationContext): Promise<CommandOutput> {
  const origins = await app.get(OriginConnectionsService).list();
  const enabled = origins.filter((origin) => origin.enabled);
  const results = await Promise.all(
    enabled.map(async (origin) => ({ id: origin.id, ...(await app.get(OriginChecks).check(origin)) })),
  );
  const rows = results.map(({ id, ok, certificateExpiresAt, findings }) => {
    const failed = findings.find((finding) => !finding.ok);
    const lastDay = certificateExpiresAt && isoDay(Date.parse(certificateExpiresAt));
    return [id, ok ? 'ok' : 'FAILED', lastDay, failed && `${failed.check}: ${failed.detail}`];
  });
  const fixes = results.flatMap((result) => fixesIn(result).map((fix) => `${result.id}: ${fix}`));
  const text = [formatTable(['ORIGIN', 'RESULT', 'CERTIFICATE', 'DETAIL'], rows), ...fixes].join('\n');
  return { json: results, text, refused: results.some(({ ok }) => !ok) };
}

async function showTestLink(app: INestApplicationContext, id: string, inLetter: boolean): Promise<CommandOutput> {
  const origin = await app.get(OriginConnectionsService).require(id);
  const { link, expiresAt, letter } = await app.get(OriginTests).invite(origin);
  const json = { id, link, expiresAt: isoDate(expiresAt) };
  if (inLetter) return { json: { ...json, letter }, text: letter };
  const lines = [
    `Have a pupil and a teacher of this ENT open this link before ${json.expiresAt}:`,
    link,
    `For ${TEST_RESULT_DAYS} days afterwards, \`origin results ${id}\` shows what they saw.`,
  ];
  return { json, text: lines.join('\n') };
}

function resultText({ at, report }: OriginTest): string {
  const understood = report.readings.map(({ label, value, gap }): [string, string] => {
    const options = gap?.options.length ? ` (try ${gap.options.join(' or ')})` : '';
    return [label, `${value ?? 'not received'}${options}`];
  });
  const sent = report.attributes.map(({ name, values }) => [name, values.join(', ')]);
  const fields = formatFields({ Tested: isoDate(at), Login: report.login, ...Object.fromEntries(understood) });
  return `${fields}\n${formatTable(['ATTRIBUTE', 'VALUES'], sent)}`;
}

async function showResults(app: INestApplicationContext, id: string): Promise<CommandOutput> {
  await app.get(OriginConnectionsService).require(id);
  const tests = await app.get(OriginTests).resultsAt(id);
  const json = tests.map(({ at, expiresAt, report: { login, role, readings, attributes } }) => ({
    at: isoDate(at),
    expiresAt: isoDate(expiresAt),
    login,
    role,
    readings,
    attributes,
  }));
  const total = `${counted(tests.length, 'test')} of ${id} in the last ${TEST_RESULT_DAYS} days. For one that failed, give its reference to \`sign-in show\`.`;
  return { json, text: [...tests.map(resultText), total].join('\n\n') };
}
