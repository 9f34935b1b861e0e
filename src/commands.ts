import { pupilCommands } from './accounts/pupils/pupil.commands';
import { membershipCommands } from './accounts/teachers/membership/membership.commands';
import { teacherCommands } from './accounts/teachers/teacher.commands';
import { demoCommand } from './demo/demo.command';
import { schoolCommands } from './establishments/school.commands';
import { directoryImportCommand } from './import/directory/directory-import.command';
import { importCommand } from './import/import.command';
import { resetCommand } from './import/reset/reset.command';
import { teacherImportCommand } from './import/teachers/teacher-import.command';
import { mailCommands } from './mail/mail.commands';
import { openDatabase } from './open-database';
import { personCommands } from './personal-data/person.commands';
import { auditCommand } from './personal-data/audit.command';
import type { CommandLine } from './platform/cli/command-line';
import { migrate } from './platform/database/schema';
import { log } from './platform/log';
import { readSetting, Settings } from './platform/settings';
import { serve } from './server';
import { diagnosisCommands } from './sso/ent/diagnosis/diagnosis.commands';
import { originCommands } from './sso/ent/origin.commands';
import { applicationCommands } from './sso/handoff/application.commands';

export const COMMAND_GROUPS: Record<string, string> = {
  origin: 'ENTs and their CAS servers',
  application: 'Applications that receive identities, such as Labomep',
  school: 'Schools and who manages them',
  pupil: "Pupils' accounts",
  teacher: "Teachers' accounts",
  mail: 'Outgoing mail',
  person: "One person's data",
  audit: 'The audit trail',
};

function serverCommands(cli: CommandLine): void {
  cli.command('serve', 'Run the connector until SIGTERM', 'serve').action(() => {
    log.level = 'info';
    return serve(new Settings(cli.env));
  });

  cli.command('migrate', 'Create or upgrade the database schema', 'migrate').action(async () => {
    const dataSource = await openDatabase(readSetting(cli.env, 'DATABASE_URL'));
    const applied = await migrate(dataSource).finally(() => dataSource.destroy());
    // Named, because without its settings this creates a new SQLite database wherever it is run.
    const database = String(dataSource.options.database);
    cli.print({
      json: { applied, database },
      text: applied.length
        ? `Applied ${applied.join(', ')} to ${database}.`
        : `The schema of ${database} is up to date.`,
    });
  });
}

export function declareCommands(cli: CommandLine): void {
  const modules = [
    serverCommands,
    demoCommand,
    originCommands,
    diagnosisCommands,
    applicationCommands,
    schoolCommands,
    directoryImportCommand,
    membershipCommands,
    resetCommand,
    pupilCommands,
    importCommand,
    teacherCommands,
    teacherImportCommand,
    mailCommands,
    personCommands,
    auditCommand,
  ];
  for (const declare of modules) declare(cli);
}
