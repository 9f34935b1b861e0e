import type { INestApplicationContext } from '@nestjs/common';
import { isoDate, Refusal } from '../../basics';
import { SchoolsService, uaiArgument } from '../../establishments';
import { OPERATOR, formatTable, type CommandLine, type CommandOutput } from '../../platform';
import { RepairsService } from '../doors/repairs.service';
import { UndoService, type UndoPreview } from '../doors/undo.service';
import { isPresent, subjectOf, type Change, type Enrolment, type Obstacles } from '../model';
import { describePupil, pupilJson } from '../pupil-json';
import { inClassOrder } from '../pupil-order';
import { PUPIL_REFUSALS } from '../refusals';
import type { JournalEntry } from './journal-entry.entity';
import { JournalService } from './journal.service';

const MAX_PUPILS_NAMED = 20;

interface MergeOptions {
  into: string;
  school: string;
}

interface SplitOptions {
  school: string;
  entry: string;
  dryRun?: boolean;
}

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
  return formatTable(['ENTRY', 'WHEN', 'BY', 'ACTION', 'PUPILS', 'UNDONE'], rows);
}

function changeJson(change: Change) {
  const { before, after } = change;
  return {
    id: subjectOf(change).id,
    before: before && isPresent(before) ? pupilJson(before) : null,
    after: after && isPresent(after) ? pupilJson(after) : null,
    stateBefore: before?.state ?? null,
    stateAfter: after?.state ?? null,
  };
}

function enrolmentCell(pupil: Enrolment | null): string | null {
  if (!pupil) return null;
  const login = pupil.loginKey ? pupil.login : `(no login; was ${pupil.login})`;
  return [pupil.state, login, `${pupil.lastName} ${pupil.firstName}`, pupil.className].filter(Boolean).join(', ');
}

function changeTable(changes: Change[]): string {
  const rows = changes.map((change) => [
    subjectOf(change).id,
    enrolmentCell(change.before),
    enrolmentCell(change.after),
  ]);
  return formatTable(['PUPIL', 'BEFORE', 'AFTER'], rows);
}

async function showJournal(app: INestApplicationContext, uai: string, id?: string): Promise<CommandOutput> {
  await app.get(SchoolsService).require(uai);
  const journal = app.get(JournalService);
  if (id === undefined) {
    const entries = await journal.entriesOf(uai);
    return { json: entries.map(entryJson), text: entryTable(entries) };
  }
  const entry = await journal.require(uai, id);
  const changes = await journal.changesOf(entry);
  changes.sort((left, right) => inClassOrder(subjectOf(left), subjectOf(right)));
  return {
    json: { ...entryJson(entry), changes: changes.map(changeJson) },
    text: `${entryTable([entry])}\n\n${changeTable(changes)}`,
  };
}

/** Names what has changed since an entry. It is empty if nothing has. */
function describeObstacles({ pupils, divisions, mode }: Obstacles): string {
  const names = [
    ...(mode ? ['automatic admission'] : []),
    ...divisions.map(({ kind, name }) => `the ${kind} "${name}"`),
    ...pupils.slice(0, MAX_PUPILS_NAMED).map(describePupil),
  ];
  const unnamedPupils = pupils.length - MAX_PUPILS_NAMED;
  return names.join(', ') + (unnamedPupils > 0 ? ` and ${unnamedPupils} more` : '');
}

function whyNotUndone({ entry, changes, obstacles, isPossible, remaining }: UndoPreview): string {
  const changedSince = describeObstacles(obstacles);
  if (!changedSince) {
    return changes.enrolments.length || entry.undone ? 'this is already undone' : 'this entry holds no change to undo';
  }
  if (!isPossible) return `changed since: ${changedSince}.`;
  const others = remaining ? `for the ${remaining} others` : 'for the rest';
  return `changed since: ${changedSince}. Add --rest to undo it ${others}`;
}

function undoneOutput(done: JournalEntry, { obstacles, setAside }: UndoPreview): CommandOutput {
  const changedSince = describeObstacles(obstacles);
  const sentences = [
    `Undone for ${done.count} pupils, as entry ${done.id}.`,
    ...(changedSince ? [`Left as they are: ${changedSince}.`] : []),
    ...setAside.map(
      ({ pupil, results }) => `${results} results are kept for ${describePupil(pupil)}, among the leavers.`,
    ),
    ...obstacles.withUnnamedResults.map(
      (pupil) => `${describePupil(pupil)} keeps the results since: see \`pupil split\`.`,
    ),
    ...obstacles.sharedAccounts.map((account) => `No result left ${account}, which another school has too.`),
  ];
  const json = {
    ...entryJson(done),
    changedSince: obstacles.pupils.map(pupilJson),
    setAside: setAside.map(({ pupil, results }) => ({ ...pupilJson(pupil), results })),
  };
  return { json, text: sentences.join(' ') };
}

async function undoEntry(app: INestApplicationContext, uai: string, id: string, rest = false): Promise<CommandOutput> {
  await app.get(SchoolsService).require(uai);
  const undoing = await app.get(UndoService).undo(uai, id, OPERATOR, rest);
  if (!undoing.done) throw new Refusal(PUPIL_REFUSALS.CHANGED_SINCE, { detail: whyNotUndone(undoing) });
  return undoneOutput(undoing.done, undoing);
}

async function mergePupils(app: INestApplicationContext, id: string, options: MergeOptions): Promise<CommandOutput> {
  const { school, into } = options;
  await app.get(SchoolsService).require(school);
  const entry = await app.get(RepairsService).merge(school, id, into, OPERATOR);
  const results = Number(entry?.details.results);
  return { json: { id: into, results, entry: entry?.id }, text: `Merged into ${into}, with ${results} results.` };
}

async function splitPupil(app: INestApplicationContext, id: string, options: SplitOptions): Promise<CommandOutput> {
  const { school, entry: entryId, dryRun } = options;
  await app.get(SchoolsService).require(school);
  const repairs = app.get(RepairsService);
  const secondChild = dryRun ? null : await repairs.split(school, id, entryId, OPERATOR);
  if (secondChild) {
    return {
      json: { id: secondChild.id, results: secondChild.results, entry: secondChild.entry?.id ?? null },
      text: `The second child has the account ${secondChild.id}, and ${secondChild.results} results.`,
    };
  }
  const preview = await repairs.previewSplit(school, id, entryId);
  const results = preview.results.length;
  return {
    json: { id: null, results, entry: null },
    text: `Dry run, nothing changed: ${results} results would go to a fresh account.`,
  };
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
    .action((uai: string, id: string, { rest }: { rest?: boolean }) => cli.run((app) => undoEntry(app, uai, id, rest)));

  cli
    .command('pupil merge', "Make one child's two accounts one", 'pupil merge ID --into ID --school 0350028R')
    .argument('<id>', 'the account that goes')
    .requiredOption('--into <id>', 'the account that is kept, and gets its results and its login')
    .requiredOption('--school <uai>', 'the school', uaiArgument)
    .action((id: string, options: MergeOptions) => cli.run((app) => mergePupils(app, id, options)));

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
    .action((id: string, options: SplitOptions) => cli.run((app) => splitPupil(app, id, options)));
}
