import { inClassOrder } from '../../accounts';
import { groupBy } from '../../basics';
import { MAX_SHOWN, shortened } from '../../platform';
import type { ImportKind } from '../columns/column-reading';
import { FIELD_LABELS, FIELDS } from '../columns/headings';
import type { Issue } from '../issue';
import type { IdentifiedReview } from '../plan/fingerprint';
import type { PlannedRow } from '../plan/plan';
import type { ReadResult } from '../read-file';

/** "Lignes 2 à 5, 9". */
function linesLabel(lines: number[]): string {
  const runs = groupBy([...new Set(lines)].entries(), ([index, line]) => line - index);
  const ranges = [...runs.values()].map((run) =>
    [run[0]?.[1], ...(run.length > 1 ? [run.at(-1)?.[1]] : [])].join(run.length > 2 ? ' à ' : ' et '),
  );
  return lines.length ? `${lines.length > 1 ? 'Lignes' : 'Ligne'} ${ranges.join(', ')}` : '';
}

/** Issues that say the same thing are told once, with all their lines. */
export function issueList(issues: Issue[]) {
  const groups = [...groupBy(issues, ({ message }) => message)];
  return shortened(
    groups.map(([message, alike]) => ({ message, lines: linesLabel(alike.flatMap(({ line }) => line ?? [])) })),
  );
}

function columnChoices({ list, samples }: ReadResult, kind: ImportKind) {
  if (!samples.length) return [];
  return FIELDS.filter((field) => field !== 'login' || kind === 'ent').map((field) => ({
    field,
    label: FIELD_LABELS[field],
    options: samples.map(({ column, heading, example }) => ({
      column,
      label: `${heading || `Colonne ${column + 1}`}${example && ` (${example})`}`,
      selected: list.columns[field] === column,
    })),
  }));
}

export function previewView(review: IdentifiedReview, read: ReadResult, kind: ImportKind) {
  const rows = (action: PlannedRow['action']) => shortened(review.rows.filter((row) => row.action === action));
  const { counts, absent, leavers, displaced, emptiesSchool, losses, fingerprint } = review;
  const reasons = new Map(
    review.errors.filter(({ code }) => code === 'NAMESAKE').map(({ line, message }) => [line, message]),
  );
  const leaving = new Set(leavers);
  return {
    counts,
    absent: shortened(absent.toSorted(inClassOrder).map((pupil) => ({ ...pupil, stays: !leaving.has(pupil) }))),
    leavers: leavers.length,
    displaced: shortened(displaced),
    emptiesSchool,
    losses,
    fingerprint,
    asksSchool: !read.list.namesSchool,
    columns: columnChoices(read, kind),
    // A question is asked beside its list of answers.
    errors: issueList(review.errors.filter(({ code }) => code !== 'NAMESAKE')),
    blocked: review.errors.length > 0,
    questions: review.questions
      .slice(0, MAX_SHOWN)
      .map((question) => ({ ...question, reason: reasons.get(question.pupil.line) })),
    warnings: issueList(review.warnings),
    skipped: issueList(review.skipped),
    created: rows('create'),
    updated: rows('update'),
    unchanged: rows('unchanged'),
  };
}
