import { EntsService } from '../accounts/ents.service';
import { SchoolsService } from '../establishments/schools.service';
import { uaiArgument } from '../establishments/uai-argument';
import { readInputFile, type CommandLine } from '../platform/cli/command-line';
import { ImportService } from './import.service';
import { UnreadableFile } from './issue';
import { decodeText } from './readers/decode';
import { delimitedRows } from './readers/delimited';
import { emptyReading, type Reading } from './readers/reading';
import { tableOf } from './readers/table';
import { readTablePupils } from './readers/table-pupils';

async function read(file: string, uai: string): Promise<Reading> {
  const { text, warnings } = decodeText(await readInputFile(file));
  try {
    return readTablePupils(await tableOf(delimitedRows(text, warnings), warnings), { kind: 'ent', uai });
  } catch (error) {
    if (error instanceof UnreadableFile) return { ...emptyReading(), errors: [error.issue] };
    throw error;
  }
}

export function importCommands(cli: CommandLine): void {
  cli
    .command('pupil import', "Import a school's pupils", 'pupil import eleves.csv --school 0350028R --origin ent35')
    .argument('<file>')
    .requiredOption('--school <uai>', 'the school', uaiArgument)
    .requiredOption('--origin <id>', 'the ENT whose logins the file holds')
    .option('--dry-run', 'show what would change, and change nothing', false)
    .action((file: string, { school, origin, dryRun }: { school: string; origin: string; dryRun: boolean }) =>
      cli.run(async (app) => {
        await app.get(SchoolsService).require(school);
        const reading = await read(file, school);
        const { rows, errors, skipped } = await app
          .get(ImportService)
          .run(school, await app.get(EntsService).require(origin), reading, dryRun);
        const count = (action: string) => rows.filter((row) => row.action === action).length;
        const counts = {
          created: count('create'),
          updated: count('update'),
          unchanged: count('unchanged'),
          skipped: skipped.length + reading.skipped.length,
        };
        const text = errors.map(({ line, code, message }) => `line ${line ?? '-'}: ${code}: ${message}`).join('\n');
        return {
          json: { ...counts, rows, warnings: reading.warnings, errors },
          text: text || JSON.stringify(counts),
          refused: errors.length > 0,
        };
      }),
    );
}
