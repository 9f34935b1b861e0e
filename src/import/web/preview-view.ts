import { groupBy } from '../../basics';
import { shortened } from '../../platform';
import { inClassOrder } from '../../pupils';
import { sortedNames } from '../../pupils/model';
import type { ImportKind } from '../columns/column-choices';
import { FIELD_LABELS, FIELDS } from '../columns/headings';
import type { Issue } from '../issue';
import type { PlannedRow } from '../plan/plan';
import type { Review } from '../plan/review';
import type { ReadResult } from '../read-file';
import { choiceFor } from '../rows/line-choices';
import { correctionRows } from './corrections';
import type { PreviewForm } from './preview-form';
import { questionsView } from './questions-view';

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
  const isAsked = (line: number) => !!choiceFor(line, { keep: form.toCorrect });
  const corrections = correctionRows(read.list, review.errors, form.corrections, isAsked);
  const correctable = new Set<number | null>(corrections.map(({ line }) => line));
  const questions = questionsView(review.questions);
  const asked = new Set(questions.items.map(({ pupil }) => pupil.line));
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
    // Questions, corrections and spellings have tables of their own.
    errors: issueList(
      review.errors.filter(({ code, line, cells }) => code !== 'NAMESAKE' && !(cells && correctable.has(line))),
    ),
    warnings: issueList(review.warnings.filter(({ code }) => code !== 'SAME_CLASS')),
    blocked: review.errors.length > 0,
    questions,
    corrections,
    faultyLines: corrections.filter(({ messages }) => messages.length).length,
    spellings: review.spellings,
    wholeSchool: form.wholeSchool ?? review.looksWholeSchool,
    looksWholeSchool: review.looksWholeSchool,
    // What was answered travels on, even while its question is out of sight.
    carried: [
      ...[...form.answers].flatMap(([line, value]) =>
        value && !asked.has(line) ? { name: `namesake-${line}`, value } : [],
      ),
      ...form.keptApart.flatMap((value) =>
        review.spellings.some(({ written }) => written === value) ? [] : { name: 'apart', value },
      ),
      ...(form.acceptsLikely && questions.more ? [{ name: 'accept', value: 'likely' }] : []),
      ...(review.errors.length && form.wholeSchool !== undefined
        ? [{ name: 'absent', value: form.wholeSchool ? 'leave' : 'stay' }]
        : []),
      ...(review.errors.length && form.confirmsSchool ? [{ name: 'confirmSchool', value: 'yes' }] : []),
    ],
    skipped: issueList(review.skipped),
    groups: sortedNames(review.rows.flatMap(({ groups = [] }) => groups)),
    created: rows('create'),
    updated: rows('update'),
    unchanged: rows('unchanged'),
  };
}
