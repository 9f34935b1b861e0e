import { detailsOf, type PupilDetails } from '../../basics';
import { sortedNames, type Decision, type Enrolment } from '../../pupils/model';
import type { Issue } from '../issue';
import type { FilePupil } from '../rows/parsed-list';

/** A line of a file, once it is known who it is. */
export interface PlannedRow extends PupilDetails {
  line: number;
  /** Null for a new classic pupil, until the import has given them one. */
  login: string | null;
  siecleId: string | null;
  /** Those that the pupil will have from files and the ENT. Absent if the file says nothing of groups. */
  groups?: string[];
  /** Those that the pupil has now, and that the file does not give. They are in `groups` unless the file replaces them. */
  unlistedGroups?: string[];
  /** The id of the stored pupil. Absent for a new pupil. */
  id?: string;
  /** Set when the account moves to a new login. */
  formerLogin?: string;
  action: 'create' | 'update' | 'unchanged';
  before?: PupilDetails;
  /** The stored pupil had left, and comes back. */
  restored?: true;
  /** The groups that the pupil joins, if they are not new. */
  joinedGroups?: string[];
}

/** A line about which a person is asked who it is. */
export interface Question {
  pupil: FilePupil;
  candidates: Enrolment[];
  /** Why it is asked, in a few words. */
  reason: string;
  /** A candidate's id, `new` or `skip`. Absent until a usable one is given. */
  answer?: string;
  /** The answer to propose, if one stands out. */
  likely?: string;
}

/** The difference between a file and a school. A plan never deletes anything. */
export interface Plan {
  rows: PlannedRow[];
  /** One for each row, in the same order. */
  decisions: Decision[];
  skipped: Issue[];
  warnings: Issue[];
  errors: Issue[];
  questions: Question[];
  /** Pupils who leave because their login goes to another child. */
  displaced: Enrolment[];
  /** Pupils who have no row, and stay even if the file is the whole school. */
  stayingIfAbsent: Enrolment[];
  /** How many lines have a new login and the exact name of an account that the file does not list. */
  movableCount: number;
  /** Whether pupils leave the groups that the file does not give them. */
  replacesGroups: boolean;
}

export const emptyPlan = (): Plan => ({
  rows: [],
  decisions: [],
  skipped: [],
  warnings: [],
  errors: [],
  questions: [],
  displaced: [],
  stayingIfAbsent: [],
  movableCount: 0,
  replacesGroups: false,
});

export function sameDetails(left: PupilDetails, right: PupilDetails): boolean {
  return left.lastName === right.lastName && left.firstName === right.firstName && left.className === right.className;
}

/** What a file's silence about a pupil's class or group means. */
export interface FileTerms {
  hasClasses: boolean;
  replacesGroups: boolean;
}

/** `stored` is the pupil whom the line was matched with, if any. */
export function planRow(
  pupil: FilePupil,
  stored: Enrolment | undefined,
  { hasClasses, replacesGroups }: FileTerms,
): PlannedRow {
  const { line, lastName, firstName } = pupil;
  // A school may have both a class `3E1` and a real class `30`.
  const isReallyInWrittenClass = pupil.mendedFrom !== undefined && pupil.mendedFrom === stored?.className;
  const keepsStoredClass = isReallyInWrittenClass || (!hasClasses && !pupil.className);
  const className = keepsStoredClass ? (stored?.className ?? '') : pupil.className;
  const siecleId = pupil.siecleId ?? stored?.siecleId ?? null;
  const row: PlannedRow = {
    line,
    action: 'create',
    login: pupil.login || null,
    lastName,
    firstName,
    className,
    siecleId,
    groups: pupil.groups && sortedNames(pupil.groups),
  };
  if (!stored) return row;
  row.id = stored.id;
  row.login ??= stored.login;
  const changesGroups = planGroups(row, stored, replacesGroups);
  const isUnchanged = !stored.leftAt && sameDetails(row, stored) && siecleId === stored.siecleId && !changesGroups;
  if (isUnchanged) {
    row.action = 'unchanged';
    return row;
  }
  row.action = 'update';
  row.before = detailsOf(stored);
  if (stored.leftAt) row.restored = true;
  return row;
}

/** Completes the row with what becomes of the stored pupil's groups. Returns whether they change. */
function planGroups(row: PlannedRow, stored: Enrolment, replacesGroups: boolean): boolean {
  const { groups } = row;
  if (!groups) return false;
  const joined = groups.filter((name) => !stored.groups.includes(name));
  const unlisted = stored.groups.filter((name) => !groups.includes(name));
  if (joined.length) row.joinedGroups = joined;
  if (unlisted.length) row.unlistedGroups = unlisted;
  if (!replacesGroups) row.groups = sortedNames([...groups, ...unlisted]);
  return joined.length > 0 || (replacesGroups && unlisted.length > 0);
}
