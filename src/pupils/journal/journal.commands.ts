import type { INestApplicationContext } from '@nestjs/common';
import { isoDate, Refusal } from '../../basics';
import { SchoolsService, uaiArgument } from '../../establishments';
import { OPERATOR, table, type CommandLine, type CommandOutput } from '../../platform';
import { PUPIL_REFUSALS } from '../refusals';
import { inWords, pupilJson } from '../pupil-json';
import { isPresent, subjectOf, type Enrolment, type Obstacles } from '../model';
import { inClassOrder } from '../store/roster.service';
import type { JournalEntry } from './journal-entry.entity';
import { JournalService } from './journal.service';
import { RepairsService } from '../doors/repairs.service';
import { UndoService } from '../doors/undo.service';

const PUPILS_NAMED = 20;

function entryJson({ id, at, actor, action, count, undone, details }: JournalEntry) {
  return { id, at: isoDate(at), by: actor, action, count, undone, details };
}

function entryTable(entries: JournalEntry[]): string {
  const rows = entries.map(({ id, at, actor, action, count, undone }) => [
    id,
    isoDate(at),
    actor,
    action,
    count,
    undone,
  ]);
  return table(['ENTRY', 'WHEN', 'BY', 'ACTION', 'PUPILS', 'UNDONE'], rows);
}

const sideJson = (pupil: Enrolment | null) => (pupil && isPresent(pupil) ? pupilJson(pupil) : null);

function sideText(pupil: Enrolment | null): string | null {
  if (!pupil) return null;
  const login = pupil.loginKey ? pupil.login : `(no login; was ${pupil.login})`;
  return [pupil.state, login, `${pupil.lastName} ${pupil.firstName}`, pupil.className].filter(Boolean).join(', ');
}

async function showJournal(app: INestApplicationContext, uai: string, id?: string): Promise<CommandOutput> {
  await app.get(SchoolsService).require(uai);
  const journal = app.get(JournalService);
  if (id === undefined) {
    const entries = await journal.of(uai);
    return { json: entries.map(entryJson), text: entryTable(entries) };
  }
  const entry = await journal.require(uai, id);
  const changes = (await journal.changesOf(entry)).sort((left, right) =>
    inClassOrder(subjectOf(left), subjectOf(right)),
  );
  const json = changes.map((change) => ({
    id: subjectOf(change).id,
    before: sideJson(change.before),
    after: sideJson(change.after),
    stateBefore: change.before?.state ?? null,
    stateAfter: change.after?.state ?? null,
  }));
  const rows = changes.map((change) => [subjectOf(change).id, sideText(change.before), sideText(change.after)]);
  return {
    json: { ...entryJson(entry), changes: json },
    text: `${entryTable([entry])}\n\n${table(['PUPIL', 'BEFORE', 'AFTER'], rows)}`,
  };
}

function inWordsAll({ pupils, divisions, mode }: Obstacles): string {
  const more = pupils.length - PUPILS_NAMED;
  const named = [
    ...(mode ? ['automatic admission'] : []),
    ...divisions.map(({ kind, name }) => `the ${kind} "${name}"`),
    ...pupils.slice(0, PUPILS_NAMED).map(inWords),
  ];
  return named.join(', ') + (more > 0 ? ` and ${more} more` : '');
}

async function undo(app: INestApplicationContext, uai: string, id: string, rest = false): Promise<CommandOutput> {
  await app.get(SchoolsService).require(uai);
  const undoing = await app.get(UndoService).undo(uai, id, OPERATOR, rest);
  const { done, entry, changes, obstacles, isPossible, remaining, setAside } = undoing;
  const changedSince = obstacles.pupils;
  const named = inWordsAll(obstacles);
  if (done) {
    const text = [
      `Undone for ${done.count} pupils, as entry ${done.id}.`,
      ...(named ? [`Left as they are: ${named}.`] : []),
      ...setAside.map(({ pupil, results }) => `${results} results are kept for ${inWords(pupil)}, among the leavers.`),
      ...obstacles.unsorted.map((pupil) => `${inWords(pupil)} keeps the results since: see \`pupil split\`.`),
      ...obstacles.sharedAccounts.map((account) => `No result left ${account}, which another school has too.`),
    ].join(' ');
    const kept = setAside.map(({ pupil, results }) => ({ ...pupilJson(pupil), results }));
    return { json: { ...entryJson(done), changedSince: changedSince.map(pupilJson), setAside: kept }, text };
  }
  const others = remaining ? `for the ${remaining} others` : 'for the rest';
  let detail = `changed since: ${named}.${isPossible ? ` Add --rest to undo it ${others}` : ''}`;
  if (!named)
    detail =
      changes.enrolments.length || entry.undone ? 'this is already undone' : 'this entry holds no change to undo';
  throw new Refusal(PUPIL_REFUSALS.CHANGED_SINCE, { detail });
}

export function journalCommands(cli: CommandLine): void {
  cli
    .command(
      'school journal',
      "Show what was done to a school's pupils, or one entry in full",
      'school journal 0350028R',
    )
    .argument('<uai>', 'the school', uaiArgument)
    .argument('[entry]', "an entry's id, for each pupil's before and after")
    .action((uai: string, id?: string) => cli.run((app) => showJournal(app, uai, id)));

  cli
    .command('school undo', 'Take back an entry of the journal', 'school undo 0350028R ENTRY')
    .argument('<uai>', 'the school', uaiArgument)
    .argument('<entry>', 'as `school journal` shows it')
    .option('--rest', 'if some pupils have changed since, undo it for the others')
    .action((uai: string, id: string, { rest }: { rest?: boolean }) => cli.run((app) => undo(app, uai, id, rest)));

  cli
    .command('pupil merge', "Make one child's two accounts one", 'pupil merge ID --into ID --school 0350028R')
    .argument('<id>', 'the account that goes')
    .requiredOption('--into <id>', 'the account that is kept, and gets its results and its login')
    .requiredOption('--school <uai>', 'the school', uaiArgument)
    .action((id: string, { into, school }: { into: string; school: string }) =>
      cli.run(async (app) => {
        await app.get(SchoolsService).require(school);
        const entry = await app.get(RepairsService).merge(school, id, into, OPERATOR);
        const results = Number(entry?.details.results);
        return { json: { id: into, results, entry: entry?.id }, text: `Merged into ${into}, with ${results} results.` };
      }),
    );

  cli
    .command(
      'pupil split',
      'Part two children who were put on one account',
      'pupil split ID --school 0350028R --entry ENTRY',
    )
    .argument('<id>', 'the account')
    .requiredOption('--school <uai>', 'the school', uaiArgument)
    .requiredOption('--entry <entry>', 'the entry of `school journal` that put the second child on it')
    .option('--dry-run', 'count the results that would move, and change nothing')
    .action((id: string, { school, entry, dryRun }: { school: string; entry: string; dryRun?: boolean }) =>
      cli.run(async (app) => {
        await app.get(SchoolsService).require(school);
        const repairs = app.get(RepairsService);
        const fresh = dryRun ? null : await repairs.split(school, id, entry, OPERATOR);
        const results = fresh?.results ?? (await repairs.previewSplit(school, id, entry)).results.length;
        return {
          json: { id: fresh?.id ?? null, results, entry: fresh?.entry?.id ?? null },
          text: fresh
            ? `The second child has the account ${fresh.id}, and ${results} results.`
            : `Dry run, nothing changed: ${results} results would go to a fresh account.`,
        };
      }),
    );
}
