import { isEmail } from 'class-validator';
import { InvalidArgumentError } from 'commander';
import { accountName, CommandError } from '../basics';
import { uaiArgument } from '../establishments';
import { table, type CommandLine } from '../platform';
import { AddressService } from './address.service';
import { TeacherSummaries } from './teacher-summaries';
import { TeachersService } from './teachers.service';

export const TEACHER_ARGUMENT = ['<teacher>', "the teacher's id, mail address or login"] as const;

function addressOption(value: string): string {
  if (!isEmail(accountName(value))) throw new InvalidArgumentError('Expected a mail address.');
  return accountName(value);
}

export function teacherCommands(cli: CommandLine): void {
  cli
    .command('teacher list', "List teachers' accounts", 'teacher list --school 0350028R')
    .option('--school <uai>', 'only those who manage this school or wait for it', uaiArgument)
    .action(({ school }: { school?: string }) =>
      cli.run(async (app) => {
        const teachers = (await app.get(TeacherSummaries).all()).filter(
          ({ schools, pendingSchools }) => !school || [...schools, ...pendingSchools].includes(school),
        );
        const rows = teachers.map(({ id, email, lastName, firstName, enabled, schools, pendingSchools, links }) => {
          const places = [...schools, ...pendingSchools.map((uai) => `${uai} (waiting)`)];
          return [
            email,
            lastName,
            firstName,
            enabled,
            places.join(', '),
            links.map(({ origin }) => origin).join(', '),
            id,
          ];
        });
        return {
          json: teachers,
          text: table(['MAIL', 'LAST NAME', 'FIRST NAME', 'ENABLED', 'SCHOOLS', 'ENTS', 'ID'], rows),
        };
      }),
    );

  cli
    .command(
      'teacher set',
      "Change a teacher's mail address; the old one is told",
      'teacher set cmartin --email claire.martin@ac-paris.fr',
    )
    .argument(...TEACHER_ARGUMENT)
    .requiredOption('--email <address>', 'the new address, which need not be academic', addressOption)
    .action((reference: string, { email }: { email: string }) =>
      cli.run(async (app) => {
        const teacher = await app.get(TeachersService).require(reference);
        if (!(await app.get(AddressService).set(teacher, email)))
          throw new CommandError('CONFLICT', `another account has the address or login ${email}`);
        return { json: { id: teacher.id, email }, text: `${teacher.email ?? teacher.id} is now ${email}.` };
      }),
    );

  for (const [verb, enabled, description] of [
    ['disable', false, "Refuse a teacher's sign-ins and end their sessions"],
    ['enable', true, 'Let a disabled teacher in again'],
  ] as const) {
    cli
      .command(`teacher ${verb}`, description, `teacher ${verb} claire.martin@ac-rennes.fr`)
      .argument(...TEACHER_ARGUMENT)
      .action((reference: string) =>
        cli.run(async (app) => {
          const { id, email } = await app.get(TeachersService).require(reference);
          await app.get(TeachersService).setEnabled(id, enabled);
          return { json: { id, enabled }, text: `Teacher ${email ?? id} is ${verb}d.` };
        }),
      );
  }
}
