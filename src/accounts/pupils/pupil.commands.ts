import { SchoolsService } from '../../establishments/schools.service';
import { uaiArgument } from '../../establishments/uai-argument';
import type { CommandLine } from '../../platform/cli/command-line';
import { table } from '../../platform/cli/table';
import { inClassOrder, RosterService } from './roster.service';

export function pupilCommands(cli: CommandLine): void {
  cli
    .command('pupil list', "List a school's pupils, by class", 'pupil list --school 0350028R')
    .requiredOption('--school <uai>', 'the school', uaiArgument)
    .action(({ school }: { school: string }) =>
      cli.run(async (app) => {
        await app.get(SchoolsService).require(school);
        const pupils = (await app.get(RosterService).of(school)).sort(inClassOrder);
        return {
          json: pupils.map(({ id, login, lastName, firstName, className, origin, firstSignInAt }) => {
            return { id, login, lastName, firstName, className, origin, signedIn: firstSignInAt !== null };
          }),
          text: table(
            ['CLASS', 'LAST NAME', 'FIRST NAME', 'LOGIN', 'ORIGIN', 'SIGNED IN', 'ID'],
            pupils.map((p) => [
              p.className,
              p.lastName,
              p.firstName,
              p.login,
              p.origin,
              p.firstSignInAt !== null,
              p.id,
            ]),
          ),
        };
      }),
    );
}
