import type { Row } from '../formats/row';
import type { Issue } from '../issue';

/**
 * A list whose header and titles have been found. A preview carries it as JSON, so renaming a field breaks open
 * previews.
 */
export interface Table {
  format: 'table';
  /** The name of its first sheet. Empty for a text file. */
  name?: string;
  headings: string[] | null;
  width: number;
  /** Every row but the header. */
  rows: Row[];
  hiddenColumns: number[];
  /** The columns of birth dates that are mostly adults'. The dates themselves are masked. */
  adultBirthColumns?: number[];
  /** Most names began with a civility, which has been dropped. */
  hadCivilities?: true;
  warnings: Issue[];
  /** An error that stands until a person has chosen which lines to keep or skip. */
  question?: Issue;
}
