import { detailsOf, groupBy, textOf, tidy, type PupilDetails } from '../../basics';
import { frenchCount, type SentFields } from '../../platform';
import { byLine, quoted, type Issue } from '../issue';
import { cellsToCorrect } from '../rows/corrections';
import type { ParsedList, ReadOptions } from '../rows/parsed-list';

/** A file with more faulty lines than this is better mended at its source. */
const MAX_OFFERED = 200;

export type Corrections = NonNullable<ReadOptions['corrections']>;

interface CorrectionRow {
  cells: Partial<PupilDetails>;
  messages: string[];
  /** The cells as the page proposed them, to tell later whether the teacher changed any. */
  proposed?: string;
}

const asProposal = (cells: PupilDetails) => JSON.stringify(detailsOf(cells));

/** The lines that the teacher has corrected. A proposal counts once it is changed, or approved by its own button. */
export function correctionsIn(sent: SentFields): Corrections {
  const corrections: Corrections = {};
  for (const name of Object.keys(sent)) {
    const line = /^lastName-(\d{1,7})$/.exec(name)?.[1];
    if (!line) continue;
    const read = (field: string) => tidy(textOf(sent[`${field}-${line}`]));
    const cells = { lastName: read('lastName'), firstName: read('firstName'), className: read('className') };
    const hasSingleName = Boolean(read('single'));
    const isUntouched = !hasSingleName && textOf(sent[`proposed-${line}`]) === asProposal(cells);
    if (isUntouched && sent.step !== 'correct') continue;
    // An empty first name means that the pupil has none. An undefined one is still missing.
    const firstName = hasSingleName ? '' : cells.firstName || undefined;
    corrections[Number(line)] = { ...cells, firstName };
  }
  return corrections;
}

/** Keeps one error for each damaged class, since correcting one of its lines corrects them all. */
export function oncePerDamagedClass(errors: Issue[]): Issue[] {
  const damaged = errors.filter(({ damagedClass }) => damagedClass !== undefined);
  const kept = errors.filter(({ damagedClass }) => damagedClass === undefined);
  for (const [first, ...others] of groupBy(damaged, ({ damagedClass }) => damagedClass).values()) {
    if (!first) continue;
    const otherLines = frenchCount(others.length, 'autre élève', 'autres élèves');
    const reach = others.length ? ` La correction vaudra aussi pour ${otherLines}.` : '';
    const message = `Un tableur a sans doute transformé la classe en ${quoted(first.damagedClass ?? '')}. Vérifiez son vrai nom ci-dessous.${reach}`;
    kept.push({ ...first, message });
  }
  return kept.sort(byLine);
}

/** The lines to offer for correction: those corrected already, the faulty ones, and those that the teacher asked for. */
export function correctionRows(
  list: ParsedList,
  errors: Issue[],
  made: Corrections,
  isAsked: (line: number) => boolean,
) {
  const rows = new Map<number, CorrectionRow>();
  for (const [line, cells] of Object.entries(made)) rows.set(Number(line), { cells, messages: [] });
  const maxRows = rows.size + MAX_OFFERED;
  const offer = (line: number, cells: PupilDetails) => {
    if (!rows.has(line) && rows.size < maxRows) rows.set(line, { cells, messages: [], proposed: asProposal(cells) });
  };

  for (const { line, cells, message } of errors) {
    if (!line || !cells) continue;
    offer(line, cells);
    rows.get(line)?.messages.push(message);
  }
  for (const pupil of list.pupils) {
    if (isAsked(pupil.line)) offer(pupil.line, cellsToCorrect(pupil));
  }
  return [...rows]
    .sort(([earlier], [later]) => earlier - later)
    .map(([line, row]) => ({ line, ...row, isSingle: !row.proposed && row.cells.firstName === '' }));
}
