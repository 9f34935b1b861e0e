import { stat } from 'node:fs/promises';
import { InvalidArgumentError } from 'commander';
import { OriginsService } from '../accounts';
import { CommandError } from '../basics';
import { SchoolsService, uaiArgument } from '../establishments';
import { nameOption, OPERATOR, readInputFile, type CommandLine } from '../platform';
import type { ColumnChoices } from './columns/column-choices';
import { FIELDS } from './columns/headings';
import { FileReader } from './file-reader';
import { fileTooLarge, MAX_BYTES } from './formats/limits';
import { importReport } from './import-report';
import { ImportService } from './import.service';
import type { Answers } from './plan/questions';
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
    .action(
      (
        file: string,
        {
          school: uai,
          origin: originId,
          dryRun,
          wholeSchool,
          replaceLogins,
          column: columns,
          skipLines,
          keepLines,
          class: className,
          namesake: answers = new Map(),
        }: Options,
      ) => {
        const kind = originId === undefined ? 'classic' : 'ent';
        // The file is read while the application starts.
        const reading = readList(file, { kind, uai, columns, lines: { skip: skipLines, keep: keepLines }, className });
        reading.catch(() => undefined);
        return cli.run(async (app) => {
          if (replaceLogins && originId === undefined)
            throw new CommandError(
              'USAGE',
              '--replace-logins needs --origin: in a classic list, answer with --namesake',
            );
          const schools = app.get(SchoolsService);
          if (await schools.hasDirectory()) await schools.require(uai);
          const origin = originId === undefined ? undefined : await app.get(OriginsService).require(originId);
          const { list } = await reading;
          const [imports, request] = [
            app.get(ImportService),
            { uai, origin, list, answers, assumes: true, wholeSchool, replaceLogins },
          ];
          if (dryRun) return importReport(await imports.review(request), request, false);
          const { review, applied } = await imports.apply(request, {
            actor: OPERATOR,
            accepts: ({ losses }) => !losses,
          });
          return importReport(review, request, applied);
        });
      },
    );
}

async function readList(file: string, options: ReadOptions): Promise<ReadResult> {
  const isTooLarge = await stat(file).then(
    ({ size }) => size > MAX_BYTES,
    () => false,
  );
  if (isTooLarge) return refusedFile(fileTooLarge());
  return new FileReader().read({ input: { bytes: await readInputFile(file) }, options });
}
