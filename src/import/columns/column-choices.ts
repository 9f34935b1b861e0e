import type { Field, SingleField } from './headings';

/** An ENT import reads each pupil's ENT login from the file. In a classic one, the connector makes up the logins. */
export type ImportKind = 'ent' | 'classic';

/** The index of the column that holds each field. Groups may take several, such as `Groupe 1` and `Groupe 2`. */
export type Columns = Partial<Record<SingleField, number>> & { groups?: number[] };

/** The columns that a person has chosen. Null says that no column holds the field. */
export type ColumnChoices = Partial<Record<SingleField, number | null>> & { groups?: number[] };

/** Each column with the field that it holds. */
export function fieldsByIndex(columns: ColumnChoices): [index: number, field: Field][] {
  const entries = Object.entries(columns) as [Field, number | number[] | null][];
  return entries.flatMap(([field, indexes]) => [indexes ?? []].flat().map((index): [number, Field] => [index, field]));
}

export const indexesIn = (columns: ColumnChoices) => fieldsByIndex(columns).map(([index]) => index);

/** A question about the columns of some fields. It is answered once a person chooses a column for any of them. */
export interface ColumnQuestion {
  fields: Field[];
  message: string;
  /** The likeliest answer, for the command line. */
  proposal: Omit<Columns, 'groups'>;
  /** Set if the whole file is probably the wrong one. */
  code?: 'WRONG_FILE';
}

/** What the file's own headings and content suggest, before a person's choices are applied. */
export interface ColumnGuess {
  columns: Columns;
  questions: ColumnQuestion[];
  warnings: string[];
}
