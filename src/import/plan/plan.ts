import type { Decision, Enrolment } from '../../pupils/model';
import { detailsOf, type PupilDetails } from '../../basics';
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
  /** The stored pupil, unless the line is a new one. */
  id?: string;
  /** The account moves from this login. */
  formerLogin?: string;
  action: 'create' | 'update' | 'unchanged';
  before?: PupilDetails;
  /** The stored pupil had left. */
  restored?: true;
  changesGroups?: true;
}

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

/** The difference between a file and a school. Nothing in a plan ever deletes. */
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
  /** Absent pupils who stay in any case. */
  spared: Enrolment[];
  /** How many lines have a new login and the very name of an account that the file does not list. */
  movable: number;
}

export const emptyPlan = (): Plan => ({
  rows: [],
  decisions: [],
  skipped: [],
  warnings: [],
  errors: [],
  questions: [],
  displaced: [],
  spared: [],
  movable: 0,
});

export function sameDetails(left: PupilDetails, right: PupilDetails): boolean {
  return left.lastName === right.lastName && left.firstName === right.firstName && left.className === right.className;
}

export function planRow(pupil: FilePupil, stored: Enrolment | undefined, hasClasses: boolean): PlannedRow {
  const { line, lastName, firstName } = pupil;
  const className = hasClasses || pupil.className ? pupil.className : (stored?.className ?? '');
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
  if (!stored.leftAt && sameDetails(row, stored) && siecleId === stored.siecleId && !row.changesGroups)
    return { ...row, action: 'unchanged' };
  return { ...row, action: 'update', before: detailsOf(stored), ...(stored.leftAt && { restored: true }) };
}

export function repeated(line: number, firstLine: number): Issue {
  return { line, code: 'REPEATED', message: `Même élève qu’à la ligne ${firstLine}.` };
}

export const leftOut = (line: number): Issue => ({ line, code: 'LEFT_OUT', message: 'Ligne écartée à votre demande.' });
