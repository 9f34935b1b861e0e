import { normaliseUai, textOf, tidy } from '../../basics';
import {
  ComputedField,
  FlagField,
  ListField,
  TextField,
  textsOf,
  type FormErrors,
  type SentFields,
} from '../../platform';
import type { ColumnChoices } from '../columns/column-choices';
import { FIELD_LABELS, FIELDS } from '../columns/headings';
import type { Answers } from '../plan/decisions';
import type { Review } from '../plan/review';
import { parseLines, type LineChoices } from '../rows/line-choices';
import type { ParsedList } from '../rows/parsed-list';
import { correctionsIn, type Corrections } from './corrections';

const BAD_LINE_NUMBERS = 'Écrivez les numéros de ligne ainsi : 3, 12-15.';

type LineRanges = Required<LineChoices>['keep'];

/** The fields that are named like `namesake-12`, by their number. */
function numberedFields(sent: SentFields, prefix: string): [number, string][] {
  const pattern = new RegExp(`^${prefix}-\\d+$`);
  const names = Object.keys(sent).filter((name) => pattern.test(name));
  return names.map((name) => [Number(name.slice(prefix.length + 1)), textOf(sent[name])]);
}

/** The pages of version 1.0.0 send a column for each field, as `column-lastName`. */
function readColumnsByField(sent: SentFields): ColumnChoices {
  const columns: ColumnChoices = {};
  for (const field of FIELDS) {
    const column = sent[`column-${field}`];
    if (column !== undefined) columns[field] = /^\d+$/.test(textOf(column)) ? Number(column) : null;
  }
  return columns;
}

/** A pair of radio buttons. Undefined until the page has offered them. */
const ChoiceField = (name: string, yes: string) =>
  ComputedField((sent) => (sent[name] ? sent[name] === yes : undefined));

/** What a teacher decides on the preview. A choice that makes no sense is shown among the list's errors: see `faults`. */
export class PreviewDto {
  /** The sealed upload. */
  @TextField() draft!: string;
  /** The button that was pressed. */
  @TextField() step!: string;
  /** Of the review that the teacher was shown. */
  @TextField() fingerprint!: string;

  /** The grid sends a meaning for each of its columns. */
  @ComputedField((sent) => numberedFields(sent, 'meaning')) private meanings!: [number, string][];
  @ComputedField(readColumnsByField) private columnsByField!: ColumnChoices;
  /** The class of a list that has no column for it. */
  @TextField(tidy) className!: string;

  // The lines to skip or to keep are ticked in the grid, or typed if the grid does not show them.
  @ListField() private skip!: string[];
  @ListField() private keep!: string[];
  @TextField() skipLines!: string;
  @TextField() keepLines!: string;
  /** The lines that the teacher asks to correct, although nothing seems wrong with them. */
  @TextField() private correctLines!: string;
  @ComputedField(correctionsIn) corrections!: Corrections;

  @ComputedField((sent) => new Map(numberedFields(sent, 'namesake'))) answers!: Answers;
  @ComputedField((sent) => Boolean(sent.accept)) acceptsLikely!: boolean;
  /** The classes to keep as they are written, although the school has one that is spelt almost the same. */
  @ComputedField((sent) => textsOf(sent.apart)) keptApart!: string[];
  @ChoiceField('absent', 'leave') wholeSchool?: boolean;
  @ChoiceField('logins', 'replace') replaceLogins?: boolean;

  @FlagField() confirmSchool!: boolean;
  @TextField(normaliseUai) confirmUai!: string;

  /** Once the grid has been sent, a field that no column stands for has none. */
  columns(): ColumnChoices {
    const columns: ColumnChoices = {};
    if (this.meanings.length) {
      for (const field of FIELDS) columns[field] = this.columnsMeaning(field)[0] ?? null;
    }
    return { ...columns, ...this.columnsByField };
  }

  lines(): Required<LineChoices> {
    return { skip: rangesOf(this.skipLines, this.skip), keep: rangesOf(this.keepLines, this.keep) };
  }

  linesToCorrect(): LineRanges {
    return rangesOf(this.correctLines, []);
  }

  /** What is wrong with the choices themselves. */
  faults(): string[] {
    const repeated = FIELDS.filter((field) => this.columnsMeaning(field).length > 1);
    const unreadable = [this.skipLines, this.keepLines, this.correctLines].filter((typed) => !parseLines(typed));
    return [
      ...repeated.map((field) => `Une seule colonne peut servir pour « ${FIELD_LABELS[field]} ».`),
      ...unreadable.map(() => BAD_LINE_NUMBERS),
    ];
  }

  /** The confirmations that this import needs and lacks. */
  missingConfirmations(uai: string, { namesSchool }: ParsedList, { losses, emptiesSchool }: Review): FormErrors {
    const errors: FormErrors = {};
    const needsUai = Boolean(losses) || (this.wholeSchool && emptiesSchool);
    if (needsUai && this.confirmUai !== uai) errors.confirmUai = `Pour confirmer, recopiez exactement le code ${uai}.`;
    if (!namesSchool && !this.confirmSchool) errors.confirmSchool = 'Cochez cette case pour confirmer l’établissement.';
    return errors;
  }

  private columnsMeaning(field: string): number[] {
    return this.meanings.filter(([, meaning]) => meaning === field).map(([column]) => column);
  }
}

function rangesOf(typed: string, ticked: string[]): LineRanges {
  return [...(parseLines(typed) ?? []), ...(parseLines(ticked.join()) ?? [])];
}
