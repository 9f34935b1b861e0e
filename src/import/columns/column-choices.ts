import type { Field } from './headings';

/** An ENT import reads each pupil's ENT login from the file. In a classic one, the connector makes up the logins. */
export type ImportKind = 'ent' | 'classic';

/** The index of the column that holds each field. */
export type Columns = Partial<Record<Field, number>>;

/** The columns that a person has chosen. Null says that no column holds the field. */
export type ColumnChoices = Partial<Record<Field, number | null>>;

/** A question about the columns of some fields. It is answered once a person chooses a column for any of them. */
export interface ColumnQuestion {
  fields: Field[];
  message: string;
  /** The likeliest answer, for the command line. */
  proposal: Columns;
  /** Set if the whole file is probably the wrong one. */
  code?: 'WRONG_FILE';
}

/** What the file's own headings and content suggest, before a person's choices are applied. */
export interface ColumnGuess {
  columns: Columns;
  questions: ColumnQuestion[];
  warnings: string[];
}
