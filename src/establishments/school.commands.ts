import { nameOption, type CommandLine } from '../platform';
import { SchoolsService } from './schools.service';
import { uaiArgument } from './uai-argument';

export function schoolCommands(cli: CommandLine): void {
  cli
    .command('school add', 'Add one school', 'school add 0350028R --name "Collège Émile-Zola" --town Rennes')
    .argument('<uai>', 'its UAI (RNE)', uaiArgument)
    .requiredOption('--name <name>', 'its name', nameOption)
    .option('--town <town>', 'its town', nameOption)
    .action((uai: string, { name, town = '' }: { name: string; town?: string }) =>
      cli.run(async (app) => {
        await app.get(SchoolsService).add(uai, name, town);
        return { json: { uai, name, town }, text: `Added school ${uai}.` };
      }),
    );
}
