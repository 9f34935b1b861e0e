import { inClassOrder } from '../../accounts';
import { groupBy } from '../../basics';
import { MAX_SHOWN, shortened } from '../../platform';
import type { ImportKind } from '../columns/column-choices';
import { FIELD_LABELS, FIELDS } from '../columns/headings';
import type { Issue } from '../issue';
import type { PlannedRow } from '../plan/plan';
import type { Review } from '../plan/review';
import type { ReadResult } from '../read-file';
import { choiceFor } from '../rows/line-choices';
import type { PreviewForm } from './preview-form';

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

function gridView({ list, grid }: ReadResult, form: PreviewForm, kind: ImportKind) {
  if (!grid) return undefined;
  const fields = FIELDS.filter((field) => field !== 'login' || kind === 'ent');
  const columns = grid.columns.map((column) => ({
    ...column,
    number: column.index + 1,
    meanings: fields.map((field) => ({
      field,
      label: FIELD_LABELS[field],
      selected: list.columns[field] === column.index,
    })),
  }));
  const lines = grid.lines.map((shown) => {
    const choice = choiceFor(shown.line, form.lines);
    // A ticked box stays, so that it can be unticked.
    const offers = (offered: string, ...states: string[]) =>
      choice ? choice === offered : states.includes(shown.state);
    return {
      ...shown,
      choice,
      maySkip: offers('skip', 'pupil', 'faulty'),
      mayKeep: offers('keep', 'skipped', 'faulty'),
    };
  });
  return { columns, lines, more: grid.total - lines.length };
}

export function previewView(review: Review, read: ReadResult, form: PreviewForm, kind: ImportKind) {
  const rows = (action: PlannedRow['action']) => shortened(review.rows.filter((row) => row.action === action));
  const { counts, absent, leavers, displaced, emptiesSchool, losses } = review;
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
    asksSchool: !read.list.namesSchool,
    grid: gridView(read, form, kind),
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
