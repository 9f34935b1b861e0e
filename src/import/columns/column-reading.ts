import type { Issue } from '../issue';
import type { Field } from './headings';

export type ImportKind = 'ent' | 'classic';

/** The index of the column that holds each field. */
export type Columns = Partial<Record<Field, number>>;

/** What a person decided; null leaves a field out. */
export type ColumnChoices = Partial<Record<Field, number | null>>;

export interface ColumnReading {
  columns: Columns;
  errors: Issue[];
  warnings: Issue[];
}

export const doubt = (message: string): Issue => ({
  line: null,
  code: 'UNKNOWN_COLUMNS',
  message: `${message} Indiquez vous-même à quoi correspond chaque colonne.`,
});
