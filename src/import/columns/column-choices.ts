import type { Field } from './headings';

export type ImportKind = 'ent' | 'classic';

/** The index of the column that holds each field. */
export type Columns = Partial<Record<Field, number>>;

/** What a person decided; null leaves a field out. */
export type ColumnChoices = Partial<Record<Field, number | null>>;

/** A question about some fields. Choosing any of them settles it. */
export interface ColumnDoubt {
  fields: Field[];
  message: string;
  /** The likeliest answer, for the command line. */
  proposal: Columns;
  code?: 'WRONG_FILE';
}

/** What the file's own headings and content say. */
export interface ColumnGuess {
  columns: Columns;
  doubts: ColumnDoubt[];
  warnings: string[];
}
