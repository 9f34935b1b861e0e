import type { INestApplicationContext } from '@nestjs/common';
import { CommandError, counted, tidy } from '../basics';
import { OriginsService } from '../establishments';
import { Database, OPERATOR, type CommandLine } from '../platform';
import { countNamesakes, previewErasure } from './erasure-preview';
import { findPerson } from './find-person';
import { PersonalDataService } from './personal-data.service';
import { argumentsFor, matchesIn } from './search/matches';
import { SearchService } from './search/search.service';

const PERSON_ARGUMENT = ['<person>', "an account's id, login or mail address; with --origin, an ENT login"] as const;
const ORIGIN_OPTION = ['--origin <id>', 'the ENT whose login this is'] as const;
const NAME_OPTION = ['--name <name>', 'with --origin: someone who has used that login, and has no account'] as const;
const MATCHES_NAMED = 5;

interface Options {
  origin?: string;
  name?: string;
  confirm?: boolean;
}

/** A name never picks the person, since it may be a namesake's or part of another. The error says whom it may be. */
async function notFound(app: INestApplicationContext, typed: string, originId?: string): Promise<CommandError> {
  const { people } = matchesIn(await app.get(SearchService).find(typed));
  if (!people.length) {
    const atOrigin = originId ? ` at ${originId}` : '';
    return new CommandError('NOT_FOUND', `nothing is stored about "${typed}"${atOrigin}, as a login, an id or a name`);
  }
  const choices = people
    .slice(0, MATCHES_NAMED)
    .map((one) => tidy(`${argumentsFor(one)} for ${one.name} (${[one.kind, ...one.schools].join(', ')})`));
  if (people.length > MATCHES_NAMED) choices.push('another that `find` lists');
  return new CommandError('NOT_FOUND', `that does not say who is meant: give ${choices.join('; or ')}`);
}

/** Fails if nothing is stored under what was typed. */
async function findPersonAndData(app: INestApplicationContext, typed: string, { origin: originId, name }: Options) {
  if (name && originId === undefined) throw new CommandError('USAGE', '--name goes with a login and --origin');
  const origin = originId === undefined ? undefined : await app.get(OriginsService).require(originId);
  const person = await findPerson(app.get(Database).manager, typed, origin, name);
  const data = await app.get(PersonalDataService).read(person);
  if (!Object.keys(data).length) throw await notFound(app, typed, originId);
  return { person, data };
}

export function personCommands(cli: CommandLine): void {
  cli
    .command(
      'person export',
      'Print everything stored about one pupil or teacher',
      'person export zoe.legoff --origin ent35',
    )
    .argument(...PERSON_ARGUMENT)
    .option(...ORIGIN_OPTION)
    .option(...NAME_OPTION)
    .action((typed: string, options: Options) =>
      cli.run(async (app) => {
        const { person, data } = await findPersonAndData(app, typed, options);
        await app.get(PersonalDataService).noteExport(person, OPERATOR);
        return { json: data, text: JSON.stringify(data, null, 2) };
      }),
    );

  cli
    .command(
      'person erase',
      'Erase one pupil or teacher from every school, results included',
      'person erase zoe.legoff --origin ent35 --confirm',
    )
    .argument(...PERSON_ARGUMENT)
    .option(...ORIGIN_OPTION)
    .option(...NAME_OPTION)
    .option('--confirm', 'without it, only says what would go')
    .action((typed: string, options: Options) =>
      cli.run(async (app) => {
        const { person, data } = await findPersonAndData(app, typed, options);
        const preview = previewErasure(person, data);
        const { name, entName, uais, results, counts } = preview;
        const kinds = Object.entries(counts).map(([kind, count]) => `${kind} (${count})`);
        const summary = kinds.join(', ');
        const names = tidy(entName ? `${name} (whom the ENT calls ${entName})` : name);
        const who = [names || 'someone with no name', ...uais, counted(results, 'result')].join(', ');
        if (!options.confirm) {
          const namesakes = countNamesakes(await app.get(SearchService).find(name), person, preview);
          const check = namesakes
            ? `\`find\` lists ${counted(namesakes, 'other')} of that name; if this is the one, `
            : '';
          throw new CommandError('USAGE', `for ${who}, this would erase ${summary}: ${check}add --confirm`);
        }
        await app.get(PersonalDataService).erase(person, OPERATOR);
        return { json: { erased: counts }, text: `Erased ${summary}. They were about ${who}.` };
      }),
    );
}
