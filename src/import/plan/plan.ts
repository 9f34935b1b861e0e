import type { EnrolledPupil, PupilDetails } from '../../accounts';
import type { Issue } from '../issue';
import type { FilePupil } from '../rows/parsed-list';

export interface PlannedRow extends PupilDetails {
  line: number;
  action: 'create' | 'update' | 'unchanged';
  /** Null for a classic pupil, until the import has given them one. */
  login: string | null;
  siecleId: string | null;
  /** The stored pupil, unless the action is `create`. */
  id?: string;
  before?: PupilDetails;
}

export interface NamesakeQuestion {
  pupil: FilePupil;
  candidates: Pick<EnrolledPupil, 'login' | 'className'>[];
  /** Absent until a usable one is given. */
  answer?: string;
}

/** The difference between a file and a school. Nothing in a plan ever deletes. */
export interface Plan {
  rows: PlannedRow[];
  skipped: Issue[];
  warnings: Issue[];
  errors: Issue[];
  questions: NamesakeQuestion[];
}

export const emptyPlan = (): Plan => ({ rows: [], skipped: [], warnings: [], errors: [], questions: [] });

export function sameDetails(left: PupilDetails, right: PupilDetails): boolean {
  return left.lastName === right.lastName && left.firstName === right.firstName && left.className === right.className;
}

export function planRow(pupil: FilePupil, stored: EnrolledPupil | undefined, hasClasses: boolean): PlannedRow {
  const { line, lastName, firstName } = pupil;
  const className = hasClasses ? pupil.className : (stored?.className ?? '');
  const siecleId = pupil.siecleId ?? stored?.siecleId ?? null;
  const row: PlannedRow = {
    line,
    action: 'create',
    login: pupil.login || null,
    lastName,
    firstName,
    className,
    siecleId,
  };
  if (!stored) return row;
  row.id = stored.id;
  row.login ??= stored.login;
  row.action = sameDetails(row, stored) && siecleId === stored.siecleId ? 'unchanged' : 'update';
  if (row.action === 'update')
    row.before = { lastName: stored.lastName, firstName: stored.firstName, className: stored.className };
  return row;
}

export function repeated(line: number, firstLine: number): Issue {
  return { line, code: 'REPEATED', message: `Même élève qu’à la ligne ${firstLine}.` };
}
