import type { INestApplicationContext } from '@nestjs/common';
import { CommandError } from '../basics';
import { OriginsService } from '../establishments';
import { audit, Database, OPERATOR, type CommandLine } from '../platform';
import { findPerson } from './find-person';
import { PersonalDataService } from './personal-data.service';

const PERSON = ['<person>', "an account's id, login or mail address; with --origin, an ENT login"] as const;
const ORIGIN = ['--origin <id>', 'the ENT whose login this is'] as const;

async function gather(app: INestApplicationContext, reference: string, origin?: string) {
  const { manager } = app.get(Database);
  const person = await findPerson(
    manager,
    reference,
    origin === undefined ? undefined : await app.get(OriginsService).require(origin),
  );
  const data = await app.get(PersonalDataService).export(person);
  if (!Object.keys(data).length)
    throw new CommandError(
      'NOT_FOUND',
      `nothing is stored about "${reference}"${origin ? '' : ': for an ENT login, add --origin'}`,
    );
  return { person, data };
}

export function personCommands(cli: CommandLine): void {
  cli
    .command(
      'person export',
      'Print everything stored about one pupil or teacher',
      'person export zoe.legoff --origin ent35',
    )
    .argument(...PERSON)
    .option(...ORIGIN)
    .action((reference: string, { origin }: { origin?: string }) =>
      cli.run(async (app) => {
        const { person, data } = await gather(app, reference, origin);
        await app
          .get(Database)
          .write((manager) => audit(manager, { action: 'person.exported', actor: OPERATOR, subject: person.ids[0] }));
        return { json: data, text: JSON.stringify(data, null, 2) };
      }),
    );

  cli
    .command(
      'person erase',
      'Erase one pupil or teacher from every school, results included',
      'person erase zoe.legoff --origin ent35 --confirm',
    )
    .argument(...PERSON)
    .option(...ORIGIN)
    .option('--confirm', 'without it, only says what would go')
    .action((reference: string, { origin, confirm }: { origin?: string; confirm?: boolean }) =>
      cli.run(async (app) => {
        const { person, data } = await gather(app, reference, origin);
        const counts = Object.entries(data).flatMap(([name, rows]) =>
          name === 'audit' ? [] : [[name, rows.length] as const],
        );
        const summary = counts.map(([name, count]) => `${name} (${count})`).join(', ');
        if (!confirm) throw new CommandError('USAGE', `this would erase ${summary}: add --confirm`);
        await app.get(PersonalDataService).erase(person, OPERATOR);
        return { json: { erased: Object.fromEntries(counts) }, text: `Erased ${summary}.` };
      }),
    );
}
