import { normaliseUai, textOf, tidy } from '../../basics';
import {
  ComputedField,
  FieldGroup,
  FlagField,
  OptionalTextField,
  TextField,
  textsOf,
  type SentFields,
} from '../../platform';
import type { ColumnChoices } from '../columns/column-choices';
import { FIELD_LABELS, FIELDS, type Field } from '../columns/headings';
import type { Answers } from '../plan/decisions';
import { parseLines, type LineChoices } from '../rows/line-choices';
import { correctionsIn, type Corrections } from './corrections';

const BAD_LINE_NUMBERS = 'Écrivez les numéros de ligne ainsi : 3, 12-15.';

type LineRanges = Required<LineChoices>['keep'];

/** The fields that are named like `namesake-12`, by their number. */
function numberedFields(sent: SentFields, prefix: string): [number, string][] {
  const pattern = new RegExp(`^${prefix}-\\d+$`);
  const names = Object.keys(sent).filter((name) => pattern.test(name));
  return names.map((name) => [Number(name.slice(prefix.length + 1)), textOf(sent[name])]);
}

/** The grid sends a meaning for each of its columns. Undefined if no grid was sent. */
function columnsByMeaning(sent: SentFields): Map<Field, number[]> | undefined {
  const meanings = numberedFields(sent, 'meaning');
  if (!meanings.length) return undefined;
  const columnsMeaning = (field: Field) => meanings.filter(([, meaning]) => meaning === field).map(([index]) => index);
  return new Map(FIELDS.map((field) => [field, columnsMeaning(field)]));
}

/** Once the grid has been sent, a field that no column stands for has none. */
function readColumns(sent: SentFields): ColumnChoices {
  const columns: ColumnChoices = {};
  const choose = (field: Field, indexes: number[]) => {
    if (field === 'groups') columns.groups = indexes;
    else columns[field] = indexes[0] ?? null;
  };
  for (const [field, indexes] of columnsByMeaning(sent) ?? []) choose(field, indexes);
  // The pages of version 1.0.0 send a column for each field, as `column-lastName`.
  for (const field of FIELDS) {
    const column = sent[`column-${field}`];
    if (column !== undefined) choose(field, /^\d+$/.test(textOf(column)) ? [Number(column)] : []);
  }
  return columns;
}

function rangesOf(typed: unknown, ticked?: unknown): LineRanges {
  return [...(parseLines(textOf(typed)) ?? []), ...(parseLines(textsOf(ticked).join()) ?? [])];
}

/** The lines to skip or to keep are ticked in the grid, or typed if the grid does not show them. */
function readLines({ skipLines, skip, keepLines, keep }: SentFields): Required<LineChoices> {
  return { skip: rangesOf(skipLines, skip), keep: rangesOf(keepLines, keep) };
}

function findFaults(sent: SentFields): string[] {
  const repeated = [...(columnsByMeaning(sent) ?? [])].filter(
    ([field, indexes]) => field !== 'groups' && indexes.length > 1,
  );
  const unreadable = [sent.skipLines, sent.keepLines, sent.correctLines].filter((typed) => !parseLines(textOf(typed)));
  return [
    ...repeated.map(([field]) => `Une seule colonne peut servir pour « ${FIELD_LABELS[field]} ».`),
    ...unreadable.map(() => BAD_LINE_NUMBERS),
  ];
}

/** A pair of radio buttons. Undefined until the page has offered them. */
const ChoiceField = (name: string, yes: string) =>
  ComputedField((sent) => (sent[name] ? sent[name] === yes : undefined));

/** What a teacher decides on the preview. It is copied to a worker, so it has no methods. */
export class PreviewChoices {
  /** The button that was pressed. */
  @TextField() step!: string;
  /** Of the review that the teacher was shown. */
  @TextField() fingerprint!: string;
  /** The id of the school's latest entry by a person when the preview was shown, or empty if it had none. */
  @OptionalTextField() lastEntry?: string;
  /** What is wrong with the choices themselves. The preview shows it among the list's errors. */
  @ComputedField(findFaults) faults!: string[];

  /** The file lists pupils, although it seems not to. */
  @FlagField() listsPupils!: boolean;
  /** The school has gone back to the ENT that it had left. */
  @FlagField() usesFormerEnt!: boolean;

  @ComputedField(readColumns) columns!: ColumnChoices;
  /** The class of a list that has no column for it. */
  @TextField(tidy) className!: string;

  @ComputedField(readLines) lines!: Required<LineChoices>;
  /** These two are kept as they were typed, to be shown again. */
  @TextField() skipLines!: string;
  @TextField() keepLines!: string;
  /** The lines that the teacher asks to correct, although nothing seems wrong with them. */
  @ComputedField((sent) => rangesOf(sent.correctLines)) linesToCorrect!: LineRanges;
  @ComputedField(correctionsIn) corrections!: Corrections;

  @ComputedField((sent) => new Map(numberedFields(sent, 'namesake'))) answers!: Answers;
  @ComputedField((sent) => Boolean(sent.accept)) acceptsLikely!: boolean;
  /** The classes to keep as they are written, although the school has one that is spelt almost the same. */
  @ComputedField((sent) => textsOf(sent.apart)) keptApart!: string[];
  @ChoiceField('absent', 'leave') wholeSchool?: boolean;
  @ChoiceField('logins', 'replace') replaceLogins?: boolean;
  @ChoiceField('groups', 'replace') replaceGroups?: boolean;

  @FlagField() confirmSchool!: boolean;
  @TextField(normaliseUai) confirmUai!: string;
}

export class PreviewDto {
  /** The sealed upload. */
  @TextField() draft!: string;
  @FieldGroup(PreviewChoices) choices!: PreviewChoices;
}
