import { detailsOf } from '../basics';
import { table, type CommandOutput } from '../platform';
import { inClassOrder } from '../pupils';
import { issueLines, type Issue } from './issue';
import { resetRequired, type ImportRequest, type Review } from './plan/review';

function absentPupils({ absent, leavers, displaced }: Review, wholeSchool = false) {
  const leaving = new Set([...displaced, ...(wholeSchool ? leavers : [])]);
  return [...displaced, ...absent]
    .sort(inClassOrder)
    .map((pupil) => ({ id: pupil.id, login: pupil.login, ...detailsOf(pupil), leaves: leaving.has(pupil) }));
}

const withOption = ({ line, code, message, option }: Issue): Issue => ({
  line,
  code,
  message: option ? `${message} Par exemple : ${option}.` : message,
});

/** What `pupil import` prints. */
export function importReport(review: Review, { wholeSchool }: ImportRequest, applied: boolean): CommandOutput {
  const { counts, skipped, losses, looksWholeSchool } = review;
  const warnings = review.warnings.map(withOption);
  const errors = [...review.errors.map(withOption), ...(losses ? [resetRequired(losses)] : [])];
  const rows = review.rows.map(
    ({ line, action, login, lastName, firstName, className, groups, before, restored, formerLogin }) => {
      return { line, action, login, lastName, firstName, className, groups, before, restored, formerLogin };
    },
  );
  const absent = absentPupils(review, wholeSchool);
  const json = {
    ...counts,
    absent: review.absent.length,
    looksWholeSchool,
    applied,
    rows,
    absentPupils: absent,
    skippedRows: skipped,
    warnings,
    errors,
  };
  if (errors.length) {
    const remedy = losses ? ' See `school reset`.' : '';
    return { json, text: [...issueLines(errors), `Nothing was imported.${remedy}`].join('\n'), refused: true };
  }

  const changes = rows
    .filter(({ action }) => !applied && action !== 'unchanged')
    .map(({ line, action, login, lastName, firstName, className, before, restored, formerLogin }) => {
      const former = before && [formerLogin ?? [], ...Object.values(detailsOf(before))].flat().join(', ');
      return [line, restored ? 'restore' : action, login, lastName, firstName, className, former];
    });
  const cells = [
    ...changes,
    ...absent.map(({ leaves, login, lastName, firstName, className }) => [
      null,
      leaves ? 'leave' : 'absent',
      login,
      lastName,
      firstName,
      className,
    ]),
  ];
  const totals = Object.entries({ ...counts, 'absent from the file and kept': absent.length - counts.left }).map(
    ([name, count]) => `${count} ${name}`,
  );
  const text = [
    ...(cells.length ? [table(['LINE', 'ACTION', 'LOGIN', 'LAST NAME', 'FIRST NAME', 'CLASS', 'BEFORE'], cells)] : []),
    ...issueLines([...warnings, ...skipped]),
    ...(looksWholeSchool && !wholeSchool
      ? ['This looks like the whole school in a new year: see --whole-school.']
      : []),
    `${applied ? 'Imported' : 'Dry run, nothing changed'}: ${totals.join(', ')}.`,
  ];
  return { json, text: text.join('\n') };
}
