import type { INestApplicationContext } from '@nestjs/common';
import { CommandError } from '../basics';
import { OriginsService } from '../establishments';
import { audit, Database, OPERATOR, type CommandLine } from '../platform';
import { findPerson } from './find-person';
import { PersonalDataService } from './personal-data.service';

const PERSON_ARGUMENT = ['<person>', "an account's id, login or mail address; with --origin, an ENT login"] as const;
const ORIGIN_OPTION = ['--origin <id>', 'the ENT whose login this is'] as const;

/** Fails if nothing is stored about the person. */
async function findPersonAndData(app: INestApplicationContext, typed: string, originId?: string) {
  const origin = originId === undefined ? undefined : await app.get(OriginsService).require(originId);
  const person = await findPerson(app.get(Database).manager, typed, origin);
  const data = await app.get(PersonalDataService).export(person);
  if (!Object.keys(data).length) {
    const hint = originId ? '' : ': for an ENT login, add --origin';
    throw new CommandError('NOT_FOUND', `nothing is stored about "${typed}"${hint}`);
  }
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
    .action((typed: string, { origin }: { origin?: string }) =>
      cli.run(async (app) => {
        const { person, data } = await findPersonAndData(app, typed, origin);
        const event = { action: 'person.exported', actor: OPERATOR, subject: person.ids[0] };
        await app.get(Database).write((manager) => audit(manager, event));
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
    .option('--confirm', 'without it, only says what would go')
    .action((typed: string, { origin, confirm }: { origin?: string; confirm?: boolean }) =>
      cli.run(async (app) => {
        const { person, data } = await findPersonAndData(app, typed, origin);
        // The audit trail is exported, but never erased.
        const erasable = Object.entries(data).filter(([name]) => name !== 'audit');
        const counts = erasable.map(([name, rows]) => [name, rows.length] as const);
        const summary = counts.map(([name, count]) => `${name} (${count})`).join(', ');
        if (!confirm) throw new CommandError('USAGE', `this would erase ${summary}: add --confirm`);
        await app.get(PersonalDataService).erase(person, OPERATOR);
        return { json: { erased: Object.fromEntries(counts) }, text: `Erased ${summary}.` };
      }),
    );
}
