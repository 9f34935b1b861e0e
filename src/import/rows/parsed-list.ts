import type { PupilDetails } from '../../basics';
import type { ColumnChoices, Columns, ImportKind } from '../columns/column-choices';
import type { Issue } from '../issue';
import type { LineChoices } from './line-choices';

export interface ReadOptions {
  kind: ImportKind;
  uai: string;
  columns?: ColumnChoices;
  lines?: LineChoices;
  /** For the pupils whose class the file does not give. */
  className?: string;
  /** A sample of the school's ENT logins, in lower case, which shows the column that holds them. */
  knownLogins?: string[];
  /** By line: what a person typed in place of the file's cells. A first name left empty says that the pupil has none. */
  corrections?: Record<number, Partial<PupilDetails>>;
}

export interface FilePupil extends PupilDetails {
  line: number;
  /** Empty in a classic import. */
  login: string;
  /** Undefined when the file says nothing of groups. */
  groups?: string[];
  siecleId?: string;
  /** The login that the school's own export gives a classic or manual pupil. */
  labomepLogin?: string;
  /** In a classic CSV, the earlier line that may be the same pupil. */
  repeats?: number;
}

/** What a file says, before anything is compared with the school's pupils. */
export interface ParsedList {
  pupils: FilePupil[];
  skipped: Issue[];
  /** The lines that are skipped though they may name a pupil, and do not say that the pupil has left. */
  leftOut: FilePupil[];
  warnings: Issue[];
  errors: Issue[];
  /** The lines that belong to another school, which only the database can name. */
  foreign: { line: number | null; uai: string }[];
  /** Whether the file itself says which school it is for. */
  namesSchool: boolean;
  /** Whether it gives classes at all; if not, stored classes stay. */
  hasClasses: boolean;
  columns: Columns;
}

export function emptyList(): ParsedList {
  return {
    pupils: [],
    skipped: [],
    leftOut: [],
    warnings: [],
    errors: [],
    foreign: [],
    namesSchool: false,
    hasClasses: false,
    columns: {},
  };
}
