import { readInputFile, type CommandLine } from '../../platform';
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
      cli.run(async (app) => {
        const { accounts, errors: unreadable, warnings } = await readTeacherFile(await readInputFile(file));
        const {
          created,
          unchanged,
          errors: conflicts,
        } = await app.get(TeacherTransfer).load(accounts, dryRun || unreadable.length > 0);
        const errors = [...unreadable, ...conflicts].sort(byLine);
        if (errors.length) {
          return {
            json: { created: 0, unchanged: 0, errors, warnings },
            text: [...issueLines([...warnings, ...errors]), 'Nothing was imported.'].join('\n'),
            refused: true,
          };
        }
        return {
          json: { created, unchanged, errors, warnings },
          text: [
            ...issueLines(warnings),
            `${created} ${dryRun ? 'to create' : 'created'}, ${unchanged} already here.`,
          ].join('\n'),
        };
      }),
    );
}
