import { detailsOf, type PupilDetails } from '../../basics';
import type { Decision, Enrolment } from '../../pupils/model';
import type { Issue } from '../issue';
import type { FilePupil } from '../rows/parsed-list';

/** A line of a file, once it is known who it is. */
export interface PlannedRow extends PupilDetails {
  line: number;
  /** Null for a new classic pupil, until the import has given them one. */
  login: string | null;
  siecleId: string | null;
  /** Absent if the file says nothing of groups. */
  groups?: string[];
  /** The id of the stored pupil. Absent for a new pupil. */
  id?: string;
  /** Set when the account moves to a new login. */
  formerLogin?: string;
  action: 'create' | 'update' | 'unchanged';
  before?: PupilDetails;
  /** The stored pupil had left, and comes back. */
  restored?: true;
  changesGroups?: true;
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
});

export function sameDetails(left: PupilDetails, right: PupilDetails): boolean {
  return left.lastName === right.lastName && left.firstName === right.firstName && left.className === right.className;
}

/** `stored` is the pupil whom the line was matched with, if any. */
export function planRow(pupil: FilePupil, stored: Enrolment | undefined, fileHasClasses: boolean): PlannedRow {
  const { line, lastName, firstName } = pupil;
  const keepsStoredClass = !fileHasClasses && !pupil.className;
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
    groups: pupil.groups,
  };
  if (!stored) return row;
  row.id = stored.id;
  row.login ??= stored.login;
  if (pupil.groups && pupil.groups.join('\n') !== stored.groups.join('\n')) row.changesGroups = true;
  const isUnchanged = !stored.leftAt && sameDetails(row, stored) && siecleId === stored.siecleId && !row.changesGroups;
  if (isUnchanged) {
    row.action = 'unchanged';
    return row;
  }
  row.action = 'update';
  row.before = detailsOf(stored);
  if (stored.leftAt) row.restored = true;
  return row;
}
