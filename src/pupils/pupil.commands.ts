import { CommandError, idsOf } from '../basics';
import { SchoolsService, uaiArgument } from '../establishments';
import { OPERATOR, table, type CommandLine } from '../platform';
import { PupilEditsService } from './doors/pupil-edits.service';
import { pupilJson } from './pupil-json';
import { PupilPasswords } from './pupil-passwords';
import { inClassOrder, RosterService } from './store/roster.service';

export function pupilCommands(cli: CommandLine): void {
  cli
    .command('pupil list', "List a school's pupils, by class", 'pupil list --school 0350028R')
    .requiredOption('--school <uai>', 'the school', uaiArgument)
    .option('--left', 'list those who have left, and can still be restored')
    .option('--passwords', 'add the passwords of classic and manual pupils')
    .action(({ school, passwords, left }: { school: string; passwords?: boolean; left?: boolean }) =>
      cli.run(async (app) => {
        await app.get(SchoolsService).require(school);
        const [vault, roster] = [app.get(PupilPasswords), app.get(RosterService)];
        const pupils = (await (left ? roster.leavers(school) : roster.of(school))).sort(inClassOrder).map((pupil) => ({
          ...pupilJson(pupil),
          ...(passwords && { password: vault.reveal(pupil) }),
        }));
        const headings = [
          ...'CLASS,LAST NAME,FIRST NAME,LOGIN,ORIGIN,SIGNED IN,ID,CONFIRMED,LAST SEEN,GROUPS'.split(','),
          ...(left ? ['LEFT', 'KEPT UNTIL'] : []),
          ...(passwords ? ['PASSWORD'] : []),
        ];
        return {
          json: pupils,
          text: table(
            headings,
            pupils.map((pupil) => Object.values({ ...pupil, groups: pupil.groups.join(', ') })),
          ),
        };
      }),
    );

  cli
    .command(
      'pupil restore',
      'Bring back pupils who have left, with their results',
      'pupil restore --school 0350028R --all',
    )
    .argument('[ids...]', 'as `pupil list --left` shows them')
    .requiredOption('--school <uai>', 'the school', uaiArgument)
    .option('--all', 'everyone who has left it')
    .action((ids: string[], { school, all = false }: { school: string; all?: boolean }) =>
      cli.run(async (app) => {
        if (all ? ids.length : !ids.length) throw new CommandError('USAGE', "give either pupils' ids or --all");
        await app.get(SchoolsService).require(school);
        const leavers = idsOf(await app.get(RosterService).leavers(school));
        const unknown = ids.find((id) => !leavers.includes(id));
        if (unknown)
          throw new CommandError('NOT_FOUND', `no pupil "${unknown}" has left ${school}: see \`pupil list --left\``);
        const wanted = all ? leavers : [...new Set(ids)];
        const restored = new Set((await app.get(PupilEditsService).restore(school, wanted, OPERATOR)).restored);
        const notRestored = wanted.filter((id) => !restored.has(id));
        const obstacles = notRestored.map((id) => `Not ${id}: the school lists another pupil under that login.`);
        return {
          json: { restored: restored.size, notRestored },
          text: [`Restored ${restored.size} pupils.`, ...obstacles].join('\n'),
        };
      }),
    );
}
