import { detailsOf, textOf, tidy, type PupilDetails } from '../../basics';
import type { Issue } from '../issue';
import type { ParsedList, ReadOptions } from '../rows/parsed-list';

/** A file with more faulty lines than this is better mended at its source. */
const MAX_OFFERED = 200;

export type Corrections = NonNullable<ReadOptions['corrections']>;

const joined = (cells: PupilDetails) => JSON.stringify(detailsOf(cells));

/** The lines that the teacher has corrected. A proposal counts once it is changed, or approved by its own button. */
export function correctionsIn(body: Record<string, unknown>): Corrections {
  const corrections: Corrections = {};
  for (const name of Object.keys(body)) {
    const line = /^lastName-(\d{1,7})$/.exec(name)?.[1];
    if (!line) continue;
    const read = (field: string) => tidy(textOf(body[`${field}-${line}`]));
    const cells = { lastName: read('lastName'), firstName: read('firstName'), className: read('className') };
    const isSingle = !!read('single');
    if (body.step !== 'correct' && !isSingle && textOf(body[`proposed-${line}`]) === joined(cells)) continue;
    corrections[Number(line)] = { ...cells, firstName: isSingle ? '' : cells.firstName || undefined };
  }
  return corrections;
}

/** The lines to offer for correction: the faulty ones, those corrected already, and those `asked` for. */
export function correctionRows(list: ParsedList, errors: Issue[], made: Corrections, asked: (line: number) => boolean) {
  const rows = new Map<number, { cells: Partial<PupilDetails>; messages: string[]; proposed?: string }>();
  for (const [line, cells] of Object.entries(made)) rows.set(Number(line), { cells, messages: [] });
  const offer = (line: number, cells: PupilDetails) => {
    if (!rows.has(line) && rows.size < Object.keys(made).length + MAX_OFFERED)
      rows.set(line, { cells, messages: [], proposed: joined(cells) });
    return rows.get(line);
  };
  for (const { line, cells, message } of errors) if (line && cells) offer(line, cells)?.messages.push(message);
  for (const pupil of list.pupils) if (asked(pupil.line)) offer(pupil.line, pupil);
  return [...rows]
    .sort(([earlier], [later]) => earlier - later)
    .map(([line, row]) => ({ line, ...row, isSingle: !row.proposed && row.cells.firstName === '' }));
}
