import type { INestApplicationContext } from '@nestjs/common';
import { readInputFile, type CommandLine, type CommandOutput } from '../../platform';
import { TeacherTransfer } from '../../teachers';
import { byLine, issueLines } from '../issue';
import { readTeacherFile } from './teacher-file';

export function teacherImportCommand(cli: CommandLine): void {
  cli
    .command(
      'teacher import',
      'Load existing Sésamath accounts, with their bcrypt or Argon2 hashes',
      'teacher import accounts.csv',
    )
    .argument('<file>', 'CSV with the header id;login;email;nom;prenom;password_hash;uai')
    .option('--dry-run', 'check the file, and change nothing')
    .action((file: string, { dryRun = false }: { dryRun?: boolean }) =>
      cli.run((app) => importTeachers(app, file, dryRun)),
    );
}

async function importTeachers(app: INestApplicationContext, file: string, dryRun: boolean): Promise<CommandOutput> {
  const { accounts, errors: fileErrors, warnings } = await readTeacherFile(await readInputFile(file));
  // A file that has errors is still compared with the stored accounts, so that one run reports everything.
  const checkOnly = dryRun || fileErrors.length > 0;
  const { created, unchanged, errors: conflicts } = await app.get(TeacherTransfer).load(accounts, checkOnly);
  const errors = [...fileErrors, ...conflicts].sort(byLine);
  if (errors.length) {
    return {
      json: { created: 0, unchanged: 0, errors, warnings },
      text: [...issueLines([...warnings, ...errors]), 'Nothing was imported.'].join('\n'),
      refused: true,
    };
  }
  const summary = `${created} ${dryRun ? 'to create' : 'created'}, ${unchanged} already here.`;
  return { json: { created, unchanged, errors, warnings }, text: [...issueLines(warnings), summary].join('\n') };
}
