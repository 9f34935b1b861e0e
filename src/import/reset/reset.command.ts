import { SchoolsService } from '../../establishments/schools.service';
import { normaliseUai } from '../../establishments/uai';
import { uaiArgument } from '../../establishments/uai-argument';
import { OPERATOR } from '../../platform/audit/audit';
import type { CommandLine } from '../../platform/cli/command-line';
import { CommandError } from '../../platform/errors';
import type { Losses } from '../review';
import { ResetService } from './reset.service';

const inWords = ({ pupils, results }: Losses) => `${pupils} classic or manual pupils and ${results} results`;

export function resetCommand(cli: CommandLine): void {
  cli
    .command(
      'school reset',
      "Delete a school's classic and manual pupils, with their results",
      'school reset 0350028R --confirm 0350028R',
    )
    .argument('<uai>', 'the school', uaiArgument)
    .option('--confirm <uai>', 'the same UAI again; without it, only says what would go')
    .action((uai: string, { confirm = '' }: { confirm?: string }) =>
      cli.run(async (app) => {
        await app.get(SchoolsService).require(uai);
        const resets = app.get(ResetService);
        if (normaliseUai(confirm) !== uai) {
          throw new CommandError(
            'USAGE',
            `this would delete ${inWords(await resets.losses(uai))}: add --confirm ${uai}`,
          );
        }
        const losses = await resets.reset(uai, OPERATOR);
        return {
          json: { uai, ...losses },
          text: `Deleted ${inWords(losses)}. The school's teachers can download them for 30 days.`,
        };
      }),
    );
}
