import type { Names, PupilDetails } from '../../basics';
import type { Columns } from '../columns/column-choices';
import type { Issue } from '../issue';
import type { AdultsList, WhoseListOptions } from '../whose-list/whose-list';
import type { LineChoices } from './line-choices';

/** What the reader is told about a file: whose it is, and what a person has decided about it. */
export interface ReadOptions extends WhoseListOptions {
  uai: string;
  lines?: LineChoices;
  /** The class of the pupils for whom the file gives none. */
  className?: string;
  /** A sample of the school's ENT logins, in lower case, which shows the column that holds them. */
  knownLogins?: string[];
  /** What a person typed in place of the file's cells, by line. An empty first name says that the pupil has none. */
  corrections?: Record<number, Partial<PupilDetails>>;
}

/** A pupil as one line of a file gives them. */
export interface FilePupil extends PupilDetails {
  line: number;
  /** Empty in a classic import. */
  login: string;
  /** Undefined when the file says nothing of groups. */
  groups?: string[];
  siecleId?: string;
  /** The login that the school's own export gives a classic or manual pupil. */
  labomepLogin?: string;
  /** In a classic list, the earlier line that may be the same pupil. */
  repeats?: number;
  /** The name that the file has, if a person has corrected it. */
  writtenAs?: Names;
  /** The class that the file has, if a person's correction of another line has replaced it. */
  mendedFrom?: string;
  /** The line gives no class, so it has the one that a person gave for the whole list. */
  hasListClass?: true;
}

/** What a file says, before anything is compared with the school's pupils. */
export interface ParsedList {
  pupils: FilePupil[];
  skipped: Issue[];
  /** The skipped lines that may still name a pupil of the school. Such a pupil does not leave for being absent. */
  skippedPupils: FilePupil[];
  warnings: Issue[];
  errors: Issue[];
  /** The review turns these into errors, because it takes the database to give the other school's name. */
  otherSchoolLines: { line: number | null; uai: string }[];
  /** Whether the file itself says which school it is for. */
  namesSchool: boolean;
  /** Whether the file gives classes at all. If it does not, pupils keep their stored classes. */
  hasClasses: boolean;
  /** Whether a program wrote every group of each pupil. A teacher's list may have only that teacher's. */
  givesAllGroups: boolean;
  columns: Columns;
  /** Set if the file seems to list parents or staff. */
  adultsList?: AdultsList;
}

export function emptyList(): ParsedList {
  return {
    pupils: [],
    skipped: [],
    skippedPupils: [],
    warnings: [],
    errors: [],
    otherSchoolLines: [],
    namesSchool: false,
    hasClasses: false,
    givesAllGroups: false,
    columns: {},
  };
}

/** What is left of a file that cannot be read at all. */
export const refusedList = (error: Issue): ParsedList => ({ ...emptyList(), errors: [error] });
