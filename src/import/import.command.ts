import { stat } from 'node:fs/promises';
import type { INestApplicationContext } from '@nestjs/common';
import { InvalidArgumentError, Option } from 'commander';
import { CommandError, tidy, type PupilDetails } from '../basics';
import { OriginsService, SchoolsService, uaiArgument } from '../establishments';
import { nameOption, OPERATOR, readInputFile, type CommandLine, type CommandOutput } from '../platform';
import type { ColumnChoices } from './columns/column-choices';
import { FIELDS } from './columns/headings';
import { fileTooLarge, MAX_BYTES } from './formats/limits';
import { importReport } from './import-report';
import { ImportService } from './import.service';
import type { Answers } from './plan/decisions';
import type { ImportRequest } from './plan/review';
import { readFile } from './read-file';
import { parseLines, type LineChoices } from './rows/line-choices';
import { refusedList, type ParsedList, type ReadOptions } from './rows/parsed-list';

type Corrections = ReadOptions['corrections'];

interface Options {
  school: string;
  origin?: string;
  dryRun?: boolean;
  wholeSchool?: boolean;
  replaceLogins?: boolean;
  replaceGroups?: true;
  keepGroups?: true;
  listsPupils?: true;
  column?: ColumnChoices;
  skipLines?: LineChoices['skip'];
  keepLines?: LineChoices['keep'];
  class?: string;
  namesake?: Answers;
  acceptLikely?: boolean;
  name?: Corrections;
  lineClass?: Corrections;
  keepClass?: string[];
}

// Each of these parsers gets one use of a repeatable option, and adds it to what the earlier uses gave.

function columnOption(value: string, earlier: ColumnChoices = {}): ColumnChoices {
  const [, name, column] = /^(\w+)=([1-9]\d*|none)$/.exec(value) ?? [];
  const field = FIELDS.find((candidate) => candidate === name);
  if (!field) {
    throw new InvalidArgumentError(`Expected FIELD=NUMBER or FIELD=none, with a field among ${FIELDS.join(', ')}.`);
  }
  const index = column === 'none' ? null : Number(column) - 1;
  if (field !== 'groups') return { ...earlier, [field]: index };
  return { ...earlier, groups: index === null ? [] : [...new Set([...(earlier.groups ?? []), index])] };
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

function parseName(value: string): Partial<PupilDetails> {
  const [lastName, firstName, ...more] = value.split(';').map(tidy);
  if (!lastName || firstName === undefined || more.length) {
    throw new InvalidArgumentError('Expected LINE=LAST;First, or LINE=NAME; for a single name.');
  }
  return { lastName, firstName };
}

/** Makes the parser of an option such as `--name 12=ROY;Léa`, from the parser of what follows the `=`. */
function correctionOption(parseValue: (value: string) => Partial<PupilDetails>) {
  return (text: string, earlier: Corrections): Corrections => {
    const [, line, value] = /^(\d+)=(.*)$/.exec(text) ?? [];
    if (value === undefined) throw new InvalidArgumentError('Expected a line number, "=" and a value.');
    return { ...earlier, [Number(line)]: parseValue(tidy(value)) };
  };
}

const classesOption = (value: string, earlier: string[] = []) => [...earlier, tidy(value)];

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
    .option('--replace-groups', 'take pupils out of the groups that the file does not give them')
    .addOption(new Option('--keep-groups', 'leave pupils in those groups').conflicts('replaceGroups'))
    .option('--lists-pupils', 'the file lists pupils, although it seems to list parents or staff')
    .option('--column <field=number>', `which column holds a field (${FIELDS.join(', ')}); repeatable`, columnOption)
    .option('--skip-lines <lines>', 'leave these lines out, such as 3,12-15', linesOption)
    .option('--keep-lines <lines>', 'take these lines as pupils, whatever they look like', linesOption)
    .option('--class <name>', 'the class of pupils for whom the file gives none', nameOption)
    .option('--namesake <line=answer>', "who a line is: a pupil's login, `new` or `skip`; repeatable", namesakeOption)
    .option('--accept-likely', 'give each question its likely answer, and refuse if one has none')
    .option(
      '--name <line=name>',
      "a line's name, as `LAST;First`, or `NAME;` for a single name; repeatable",
      correctionOption(parseName),
    )
    .option(
      '--line-class <line=class>',
      "a line's class, and that of every line with the same spreadsheet damage; repeatable",
      correctionOption((className) => ({ className })),
    )
    .option(
      '--keep-class <name>',
      'this class is not another spelling of the one it looks like; repeatable',
      classesOption,
    )
    .action((file: string, options: Options) => cli.run((app) => importFile(app, file, options)));
}

async function importFile(app: INestApplicationContext, file: string, options: Options): Promise<CommandOutput> {
  const { school: uai } = options;
  if (options.replaceLogins && options.origin === undefined) {
    throw new CommandError('USAGE', '--replace-logins needs --origin: in a classic list, answer with --namesake');
  }
  const schools = app.get(SchoolsService);
  const imports = app.get(ImportService);
  if (await schools.hasDirectory()) await schools.require(uai);
  const origin = options.origin === undefined ? undefined : await app.get(OriginsService).require(options.origin);

  const list = await readList(file, {
    kind: origin ? 'ent' : 'classic',
    uai,
    columns: options.column,
    listsPupils: options.listsPupils,
    lines: { skip: options.skipLines, keep: options.keepLines },
    className: options.class,
    corrections: correctionsOf(options),
    knownLogins: await imports.knownLogins(uai, origin),
  });
  const request: ImportRequest = {
    uai,
    origin,
    list,
    answers: options.namesake ?? new Map<number, string>(),
    takesAssumedAnswers: !options.acceptLikely,
    wholeSchool: options.wholeSchool,
    replaceLogins: options.replaceLogins,
    replaceGroups: options.keepGroups ? false : options.replaceGroups,
    mayUseFormerEnt: true,
    acceptsLikely: options.acceptLikely,
    keptApart: options.keepClass,
  };
  if (options.dryRun) return importReport(await imports.review(request), request, false);
  // This command never resets a school: the operator must run `school reset` first.
  const { review, applied } = await imports.apply(request, { actor: OPERATOR, accepts: ({ losses }) => !losses });
  return importReport(review, request, applied);
}

/** Joins `--name` and `--line-class`, which may both correct one line. */
function correctionsOf({ name, lineClass = {} }: Options): Corrections {
  const corrections = { ...name };
  for (const [line, classCorrection] of Object.entries(lineClass)) {
    corrections[Number(line)] = { ...corrections[Number(line)], ...classCorrection };
  }
  return corrections;
}

/** A command is already a process of its own, so it needs no worker. */
async function readList(file: string, options: ReadOptions): Promise<ParsedList> {
  // A missing file is left for `readInputFile` to report.
  const stats = await stat(file).catch(() => undefined);
  if (stats && stats.size > MAX_BYTES) return refusedList(fileTooLarge().issue);
  const { list } = await readFile({ input: { bytes: await readInputFile(file) }, options });
  return list;
}
