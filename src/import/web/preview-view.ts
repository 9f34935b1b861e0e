import { shortened } from '../../platform';
import { inClassOrder } from '../../pupils';
import { sortedNames } from '../../pupils/model';
import { fieldsByIndex } from '../columns/column-choices';
import { FIELD_LABELS, FIELDS } from '../columns/headings';
import type { Grid } from '../grid';
import type { Issue } from '../issue';
import type { PlannedRow } from '../plan/plan';
import type { ImportRequest, Review } from '../plan/review';
import { choiceFor } from '../rows/line-choices';
import { correctionRows, oncePerDamagedClass } from './corrections';
import { issueList } from './issue-list';
import type { PreviewChoices } from './preview.dto';
import { questionsView } from './questions-view';

const WARNINGS_SHOWN_ELSEWHERE: Issue['code'][] = ['SAME_CLASS', 'GROUPS_KEPT', 'FORMER_ENT', 'WRONG_FILE'];
const MAX_SPELLINGS = 1000;
const MAX_UNLISTED_GROUPS = 300;
/** More than a group usually has. */
const MAX_MEMBERS_NAMED = 40;

/** A file, read under a teacher's choices. */
interface Preview {
  choices: PreviewChoices;
  request: ImportRequest;
  grid?: Grid;
}

function gridView({ choices, request, grid }: Preview) {
  if (!grid) return undefined;
  const fields = FIELDS.filter((field) => field !== 'login' || request.origin);
  const fieldsByColumn = new Map(fieldsByIndex(request.list.columns));
  const columns = grid.columns.map((column) => ({
    ...column,
    number: column.index + 1,
    meanings: fields.map((field) => ({
      field,
      label: FIELD_LABELS[field],
      selected: fieldsByColumn.get(column.index) === field,
    })),
  }));
  const lines = grid.lines.map((shown) => {
    const choice = choiceFor(shown.line, choices.lines);
    // A box that is ticked is still offered, so that it can be unticked.
    const offers = (box: string, ...states: string[]) => (choice ? choice === box : states.includes(shown.state));
    return {
      ...shown,
      choice,
      maySkip: offers('skip', 'pupil', 'faulty'),
      mayKeep: offers('keep', 'skipped', 'faulty'),
    };
  });
  return { columns, hasFixedColumns: grid.hasFixedColumns, lines, more: grid.total - lines.length };
}

/** The hidden fields that keep what the teacher has answered, while the question is not on the page. */
function carriedFields(choices: PreviewChoices, review: Review, questions: ReturnType<typeof questionsView>) {
  const fields: { name: string; value: string }[] = [];
  const askedLines = new Set(questions.items.map(({ pupil }) => pupil.line));
  for (const [line, value] of choices.answers) {
    if (value && !askedLines.has(line)) fields.push({ name: `namesake-${line}`, value });
  }
  for (const value of choices.keptApart) {
    const isAsked = review.spellings.slice(0, MAX_SPELLINGS).some(({ written }) => written === value);
    if (!isAsked) fields.push({ name: 'apart', value });
  }
  if (choices.acceptsLikely && questions.more) fields.push({ name: 'accept', value: 'likely' });
  if (choices.replaceGroups !== undefined && !review.unlistedGroups.length) {
    fields.push({ name: 'groups', value: choices.replaceGroups ? 'replace' : 'keep' });
  }
  // A list that has errors cannot be imported, so the page leaves its last questions out.
  if (review.errors.length) {
    if (choices.wholeSchool !== undefined)
      fields.push({ name: 'absent', value: choices.wholeSchool ? 'leave' : 'stay' });
    if (choices.confirmSchool) fields.push({ name: 'confirmSchool', value: 'yes' });
  }
  return fields;
}

function unlistedGroupsView({ unlistedGroups, rows }: Review) {
  const groups = unlistedGroups.map(({ name, rows: members }) => ({
    name,
    members: shortened(members, MAX_MEMBERS_NAMED),
  }));
  return { ...shortened(groups, MAX_UNLISTED_GROUPS), pupils: rows.filter((row) => row.unlistedGroups).length };
}

/** Whether an ENT import has failed for want of a column of logins. */
function lacksLogins({ origin, list }: ImportRequest, review: Review): boolean {
  if (!origin || list.columns.login !== undefined || list.namesSchool) return false;
  return review.errors.some(({ code, line }) => !line && (code === 'WRONG_FILE' || code === 'UNKNOWN_COLUMNS'));
}

export function previewView(preview: Preview, review: Review) {
  const { choices, request } = preview;
  const { counts, absent, leavers, displaced, emptiesSchool, losses } = review;
  const rows = (action: PlannedRow['action']) => shortened(review.rows.filter((row) => row.action === action));
  const isAsked = (line: number) => Boolean(choiceFor(line, { keep: choices.linesToCorrect }));
  const errors = oncePerDamagedClass(review.errors);
  const corrections = correctionRows(request.list, errors, choices.corrections, isAsked);
  const correctable = new Set<number | null>(corrections.map(({ line }) => line));
  const questions = questionsView(review.questions, choices.answers);
  const leaving = new Set(leavers);
  const { replaceLogins } = request;
  const { adultsList } = request.list;
  return {
    form: choices,
    origin: request.origin,
    counts,
    absent: shortened(absent.toSorted(inClassOrder).map((pupil) => ({ ...pupil, stays: !leaving.has(pupil) }))),
    leavers: leavers.length,
    displaced: shortened(displaced),
    emptiesSchool,
    losses,
    asksSchool: !request.list.namesSchool,
    grid: gridView(preview),
    adultsList,
    formerEnt: review.formerEnt,
    // Nothing else is worth showing until the teacher has said that it is the right file.
    isWrongFile: Boolean(adultsList && !adultsList.isOverruled) || Boolean(review.formerEnt && !choices.usesFormerEnt),
    // Questions and corrections have tables of their own.
    errors: issueList(
      errors.filter(({ code, line, cells }) => code !== 'NAMESAKE' && !(cells && correctable.has(line))),
    ),
    warnings: issueList(review.warnings.filter(({ code }) => !WARNINGS_SHOWN_ELSEWHERE.includes(code))),
    blocked: review.errors.length > 0,
    lacksLogins: lacksLogins(request, review),
    logins: replaceLogins === undefined ? null : { replaced: replaceLogins, isNewEnt: review.comesFromAnotherEnt },
    questions,
    corrections,
    faultyLines: corrections.filter(({ messages }) => messages.length).length,
    spellings: shortened(review.spellings, MAX_SPELLINGS),
    unlistedGroups: unlistedGroupsView(review),
    // Until the list is whole, its default may still change. But the choice may be what settles too many groups.
    asksAboutGroups:
      review.unlistedGroups.length > 0 &&
      (!review.errors.length ||
        choices.replaceGroups !== undefined ||
        review.errors.some(({ code }) => code === 'TOO_LONG')),
    replacesGroups: review.replacesGroups,
    wholeSchool: choices.wholeSchool ?? review.looksWholeSchool,
    looksWholeSchool: review.looksWholeSchool,
    carried: carriedFields(choices, review, questions),
    skipped: issueList(review.skipped),
    groups: shortened(sortedNames(request.list.pupils.flatMap(({ groups = [] }) => groups))),
    created: rows('create'),
    updated: rows('update'),
    unchanged: rows('unchanged'),
  };
}
