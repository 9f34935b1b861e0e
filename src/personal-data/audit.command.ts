import { InvalidArgumentError } from 'commander';
import { In, MoreThanOrEqual } from 'typeorm';
import { isoDate } from '../basics';
import { uaiArgument } from '../establishments';
import { Database, dateOption, table, type CommandLine } from '../platform';
import { AuditEntry } from '../platform/audit/audit-entry.entity';
import { findPerson } from './find-person';

interface Filters {
  school?: string;
  person?: string;
  since?: number;
  limit: number;
}

function countOption(value: string): number {
  if (!/^[1-9]\d{0,6}$/.test(value)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(value);
}

export function auditCommand(cli: CommandLine): void {
  cli
    .command(
      'audit list',
      'Show who linked, approved, imported, reset or removed what, latest first',
      'audit list --school 0350028R --since 2026-09-01',
    )
    .option('--school <uai>', 'only about this school', uaiArgument)
    .option('--person <person>', 'only by or about this account: its id, login or mail address')
    .option('--since <date>', 'only from this date on (UTC)', dateOption)
    .option('--limit <count>', 'at most this many entries', countOption, 100)
    .action(({ school, person, since = 0, limit }: Filters) =>
      cli.run(async (app) => {
        const { manager } = app.get(Database);
        const common = { at: MoreThanOrEqual(since), ...(school && { uai: school }) };
        // An erased account is known by its id alone.
        const ids = In(person ? [person, ...(await findPerson(manager, person)).ids] : []);
        const where = person
          ? [
              { ...common, actor: ids },
              { ...common, subject: ids },
            ]
          : common;
        const found = await manager.find(AuditEntry, { where, order: { id: 'DESC' }, take: limit });
        const entries = found.map(({ at, action, actor, uai, subject, details }) => ({
          at: isoDate(at),
          action,
          actor,
          uai,
          subject,
          details,
        }));
        const rows = entries.map(({ details, ...entry }) => [
          ...Object.values(entry),
          Object.entries(details)
            .map((pair) => pair.join('='))
            .join(' '),
        ]);
        return { json: entries, text: table(['WHEN', 'ACTION', 'BY', 'SCHOOL', 'ABOUT', 'DETAILS'], rows) };
      }),
    );
}
