import { detailsOf, groupBy } from '../basics';
import { formatTable, type CommandOutput } from '../platform';
import { inClassOrder } from '../pupils';
import { issueLines, type Issue } from './issue';
import type { PlannedRow } from './plan/plan';
import { resetRequired, type ImportRequest, type Review } from './plan/review';

const TABLE_HEADINGS = ['LINE', 'ACTION', 'LOGIN', 'LAST NAME', 'FIRST NAME', 'CLASS', 'BEFORE'];

type JsonReport = ReturnType<typeof jsonReport>;

/** What `pupil import` prints. */
export function importReport(review: Review, { wholeSchool = false }: ImportRequest, applied: boolean): CommandOutput {
  const json = jsonReport(review, wholeSchool, applied);
  if (!json.errors.length) return { json, text: textReport(json, review.counts, wholeSchool) };
  const advice = review.losses ? ' See `school reset`.' : '';
  const lines = [...issueLines(json.errors), `Nothing was imported.${advice}`];
  return { json, text: lines.join('\n'), refused: true };
}

function jsonReport(review: Review, wholeSchool: boolean, applied: boolean) {
  const errors = review.errors.map(withOptionInMessage);
  if (review.losses) errors.push(resetRequired(review.losses));
  return {
    ...review.counts,
    absent: review.absent.length,
    looksWholeSchool: review.looksWholeSchool,
    applied,
    rows: review.rows.map((row) => reportedRow(row, review.replacesGroups)),
    absentPupils: absentPupils(review, wholeSchool),
    skippedRows: review.skipped,
    warnings: review.warnings.map(withOptionInMessage),
    errors,
  };
}

function withOptionInMessage({ line, code, message, option }: Issue): Issue {
  return { line, code, message: option ? `${message} Par exemple : ${option}.` : message };
}

function reportedRow(row: PlannedRow, replacesGroups: boolean) {
  const { line, action, login, lastName, firstName, className, groups, before, restored, formerLogin } = row;
  const removedGroups = replacesGroups ? row.unlistedGroups : undefined;
  return { line, action, login, lastName, firstName, className, groups, removedGroups, before, restored, formerLogin };
}

function absentPupils({ absent, leavers, displaced }: Review, wholeSchool: boolean) {
  const leaving = new Set(wholeSchool ? [...displaced, ...leavers] : displaced);
  return [...displaced, ...absent]
    .sort(inClassOrder)
    .map((pupil) => ({ id: pupil.id, login: pupil.login, ...detailsOf(pupil), leaves: leaving.has(pupil) }));
}

function textReport(report: JsonReport, counts: Review['counts'], wholeSchool: boolean): string {
  // Only a dry run lists the changes one by one.
  const changes = report.applied ? [] : report.rows.filter(({ action }) => action !== 'unchanged');
  const tableRows = [...changes.map(changeCells), ...report.absentPupils.map(absenceCells)];
  const lines = issueLines([...report.warnings, ...report.skippedRows]);
  if (tableRows.length) lines.unshift(formatTable(TABLE_HEADINGS, tableRows));
  if (report.looksWholeSchool && !wholeSchool) {
    lines.push('This looks like the whole school in a new year: see --whole-school.');
  }
  const removedGroups = groupBy(
    report.rows.flatMap(({ removedGroups = [] }) => removedGroups),
    (name) => name,
  );
  if (removedGroups.size) {
    const groups = [...removedGroups].map(([name, { length }]) => `${name} (${length})`);
    lines.push(
      `Pupils leave these groups, which the file does not give them: ${groups.join(', ')}. See --keep-groups.`,
    );
  }
  const totals = Object.entries(counts).map(([name, count]) => `${count} ${name}`);
  totals.push(`${report.absentPupils.length - counts.left} absent from the file and kept`);
  lines.push(`${report.applied ? 'Imported' : 'Dry run, nothing changed'}: ${totals.join(', ')}.`);
  return lines.join('\n');
}

function changeCells(row: JsonReport['rows'][number]) {
  const { line, login, lastName, firstName, className } = row;
  return [line, row.restored ? 'restore' : row.action, login, lastName, firstName, className, formerValues(row)];
}

function formerValues({ before, formerLogin }: JsonReport['rows'][number]): string | undefined {
  if (!before) return undefined;
  const values = [formerLogin, before.lastName, before.firstName, before.className];
  return values.filter((value) => value !== undefined).join(', ');
}

function absenceCells({ leaves, login, lastName, firstName, className }: JsonReport['absentPupils'][number]) {
  return [null, leaves ? 'leave' : 'absent', login, lastName, firstName, className];
}
