import { stat } from 'node:fs/promises';
import type { INestApplicationContext } from '@nestjs/common';
import { InvalidArgumentError } from 'commander';
import { CommandError, tidy, type PupilDetails } from '../basics';
import { OriginsService, SchoolsService, uaiArgument } from '../establishments';
import { nameOption, OPERATOR, readInputFile, type CommandLine, type CommandOutput } from '../platform';
import type { ColumnChoices } from './columns/column-choices';
import { FIELDS } from './columns/headings';
import { FileReader } from './file-reader';
import { fileTooLarge, MAX_BYTES } from './formats/limits';
import { importReport } from './import-report';
import { ImportService } from './import.service';
import type { Answers } from './plan/decisions';
import { refusedFile, type ReadResult } from './read-file';
import { parseLines, type LineChoices } from './rows/line-choices';
import type { ReadOptions } from './rows/parsed-list';

interface Options {
  school: string;
  origin?: string;
  dryRun?: boolean;
  wholeSchool?: boolean;
  replaceLogins?: boolean;
  column?: ColumnChoices;
  skipLines?: LineChoices['skip'];
  keepLines?: LineChoices['keep'];
  class?: string;
  namesake?: Answers;
  acceptLikely?: boolean;
  name?: ReadOptions['corrections'];
  lineClass?: ReadOptions['corrections'];
  keepClass?: string[];
}

function columnOption(value: string, earlier: ColumnChoices = {}): ColumnChoices {
  const [, name, column] = /^(\w+)=([1-9]\d*|none)$/.exec(value) ?? [];
  const field = FIELDS.find((candidate) => candidate === name);
  if (!field)
    throw new InvalidArgumentError(`Expected FIELD=NUMBER or FIELD=none, with a field among ${FIELDS.join(', ')}.`);
  return { ...earlier, [field]: column === 'none' ? null : Number(column) - 1 };
}

function linesOption(value: string, earlier: LineChoices['skip'] = []): LineChoices['skip'] {
  const ranges = parseLines(value);
  if (!ranges) throw new InvalidArgumentError('Expected line numbers or ranges, such as 3,12-15.');
  return [...earlier, ...ranges];
}

function namesakeOption(value: string, earlier: Answers = new Map()): Answers {
  const [, line, answer] = /^(\d+)=(.+)$/.exec(value) ?? [];
  if (!answer) throw new InvalidArgumentError('Expected LINE=LOGIN, LINE=new or LINE=skip.');
  return earlier.set(Number(line), answer);
}

function nameCells(value: string): Partial<PupilDetails> {
  const [lastName, firstName, ...more] = value.split(';').map(tidy);
  if (!lastName || firstName === undefined || more.length)
    throw new InvalidArgumentError('Expected LINE=LAST;First, or LINE=NAME; for a single name.');
  return { lastName, firstName };
}

function correcting(cellsOf: (value: string) => Partial<PupilDetails>) {
  return (text: string, earlier: ReadOptions['corrections']): ReadOptions['corrections'] => {
    const [, line, value] = /^(\d+)=(.*)$/.exec(text) ?? [];
    if (value === undefined) throw new InvalidArgumentError('Expected a line number, "=" and a value.');
    return { ...earlier, [Number(line)]: cellsOf(tidy(value)) };
  };
}

const collect = (value: string, earlier: string[] = []) => [...earlier, tidy(value)];

export function importCommand(cli: CommandLine): void {
  cli
    .command(
      'pupil import',
      "Import a school's pupils from CSV, a workbook or SIECLE",
      'pupil import eleves.csv --school 0350028R --origin ent35 --dry-run',
    )
    .argument('<file>')
    .requiredOption('--school <uai>', 'the school', uaiArgument)
    .option('--origin <id>', 'the ENT whose logins the file holds; without it, a classic import')
    .option('--dry-run', 'show what would change, and change nothing')
    .option('--whole-school', 'the file lists every pupil: those it lacks leave, unless they were added by hand')
    .option('--replace-logins', "move accounts to the file's new logins, by name")
    .option('--column <field=number>', `which column holds a field (${FIELDS.join(', ')}); repeatable`, columnOption)
    .option('--skip-lines <lines>', 'leave these lines out, such as 3,12-15', linesOption)
    .option('--keep-lines <lines>', 'take these lines as pupils, whatever they look like', linesOption)
    .option('--class <name>', 'the class of pupils for whom the file gives none', nameOption)
    .option('--namesake <line=answer>', "who a line is: a pupil's login, `new` or `skip`; repeatable", namesakeOption)
    .option('--accept-likely', 'give each question its likely answer, and refuse if one has none')
    .option(
      '--name <line=name>',
      "a line's name, as `LAST;First`, or `NAME;` for a single name; repeatable",
      correcting(nameCells),
    )
    .option(
      '--line-class <line=class>',
      "a line's class; repeatable",
      correcting((className) => ({ className })),
    )
    .option('--keep-class <name>', 'this class is not another spelling of the one it looks like; repeatable', collect)
    .action((file: string, options: Options) => cli.run((app) => importFile(app, file, options)));
}

async function importFile(app: INestApplicationContext, file: string, options: Options): Promise<CommandOutput> {
  const { school: uai, wholeSchool, replaceLogins, namesake: answers = new Map<number, string>() } = options;
  if (replaceLogins && options.origin === undefined)
    throw new CommandError('USAGE', '--replace-logins needs --origin: in a classic list, answer with --namesake');
  const [schools, imports] = [app.get(SchoolsService), app.get(ImportService)];
  if (await schools.hasDirectory()) await schools.require(uai);
  const origin = options.origin === undefined ? undefined : await app.get(OriginsService).require(options.origin);

  const corrections = { ...options.name };
  for (const [line, cells] of Object.entries(options.lineClass ?? {}))
    corrections[Number(line)] = { ...corrections[Number(line)], ...cells };
  const { list } = await readList(file, {
    kind: origin ? 'ent' : 'classic',
    uai,
    columns: options.column,
    lines: { skip: options.skipLines, keep: options.keepLines },
    className: options.class,
    corrections,
    knownLogins: await imports.knownLogins(uai, origin),
  });
  const { acceptLikely: acceptsLikely, keepClass: keptApart } = options;
  const request = {
    uai,
    origin,
    list,
    answers,
    assumes: !acceptsLikely,
    wholeSchool,
    replaceLogins,
    acceptsLikely,
    keptApart,
  };
  if (options.dryRun) return importReport(await imports.review(request), request, false);
  const { review, applied } = await imports.apply(request, { actor: OPERATOR, accepts: ({ losses }) => !losses });
  return importReport(review, request, applied);
}

async function readList(file: string, options: ReadOptions): Promise<ReadResult> {
  const isTooLarge = await stat(file).then(
    ({ size }) => size > MAX_BYTES,
    () => false,
  );
  if (isTooLarge) return refusedFile(fileTooLarge());
  return new FileReader().read({ input: { bytes: await readInputFile(file) }, options });
}
