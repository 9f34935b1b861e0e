import { SchoolsService, uaiArgument } from '../../establishments';
import { table, type CommandLine } from '../../platform';
import { PupilPasswords } from './pupil-passwords';
import { inClassOrder, RosterService } from './roster.service';

export function pupilCommands(cli: CommandLine): void {
  cli
    .command('pupil list', "List a school's pupils, by class", 'pupil list --school 0350028R')
    .requiredOption('--school <uai>', 'the school', uaiArgument)
    .option('--passwords', 'add the passwords of classic and manual pupils')
    .action(({ school, passwords }: { school: string; passwords?: boolean }) =>
      cli.run(async (app) => {
        await app.get(SchoolsService).require(school);
        const vault = app.get(PupilPasswords);
        const pupils = (await app.get(RosterService).of(school)).sort(inClassOrder).map((pupil) => {
          const { className, lastName, firstName, login, origin, firstSignInAt, id } = pupil;
          return {
            className,
            lastName,
            firstName,
            login,
            origin,
            signedIn: firstSignInAt !== null,
            id,
            ...(passwords && { password: vault.reveal(pupil) }),
          };
        });
        const headings = [
          'CLASS',
          'LAST NAME',
          'FIRST NAME',
          'LOGIN',
          'ORIGIN',
          'SIGNED IN',
          'ID',
          ...(passwords ? ['PASSWORD'] : []),
        ];
        return {
          json: pupils,
          text: table(
            headings,
            pupils.map((pupil) => Object.values(pupil)),
          ),
        };
      }),
    );
}
