import { InvalidArgumentError } from 'commander';
import { In, MoreThanOrEqual, type EntityManager, type FindOptionsWhere } from 'typeorm';
import { isoDate } from '../basics';
import { uaiArgument } from '../establishments';
import { Database, dateOption, formatTable, type CommandLine } from '../platform';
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

async function findEntries(
  manager: EntityManager,
  { school, person, since = 0, limit }: Filters,
): Promise<AuditEntry[]> {
  const latest = { order: { id: 'DESC' }, take: limit } as const;
  const where: FindOptionsWhere<AuditEntry> = { at: MoreThanOrEqual(since) };
  if (school) where.uai = school;
  if (!person) return manager.find(AuditEntry, { where, ...latest });

  const found = await findPerson(manager, person);
  // What was typed counts as an id too, because `findPerson` does not find an account that has been erased.
  const ids = In([person, ...found.ids]);
  const asActor = { ...where, actor: ids };
  const asSubject = { ...where, subject: ids };
  return manager.find(AuditEntry, { where: [asActor, asSubject], ...latest });
}

function summariseEntry({ at, action, actor, uai, subject, details }: AuditEntry) {
  return { at: isoDate(at), action, actor, uai, subject, details };
}

/** Such as `created=12 updated=3`. */
function formatDetails(details: AuditEntry['details']): string {
  const pairs = Object.entries(details).map((pair) => pair.join('='));
  return pairs.join(' ');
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
    .action((filters: Filters) =>
      cli.run(async (app) => {
        const found = await findEntries(app.get(Database).manager, filters);
        const entries = found.map(summariseEntry);
        const rows = entries.map(({ details, ...entry }) => [...Object.values(entry), formatDetails(details)]);
        return { json: entries, text: formatTable(['WHEN', 'ACTION', 'BY', 'SCHOOL', 'ABOUT', 'DETAILS'], rows) };
      }),
    );
}
