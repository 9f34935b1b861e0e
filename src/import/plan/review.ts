import { isUai, schoolLabel, servesSchool } from '../../basics';
import type { Origin, School } from '../../establishments';
import { isLocal, isPresent, looksLikeWholeSchool, groupsToStore } from '../../pupils/model';
import type { Losses } from '../../school-pages';
import { byLine, quoted, type Issue } from '../issue';
import type { FilePupil, ParsedList } from '../rows/parsed-list';
import { findAbsences, type Absences } from './absences';
import { spellingWarnings, unifyClasses, type ClassSpelling } from './class-spellings';
import { damagedClassErrors } from './damaged-classes';
import { decideLines, type MatchChoices, type SchoolToMatch } from './decisions';
import { findFormerEnt, formerEntIssue, type FormerEnt } from './former-ent';
import { findUnlistedGroups, tooManyGroupsErrors, keptGroupsWarnings, type UnlistedGroup } from './groups';
import type { Plan, PlannedRow } from './plan';
import { switchWarnings } from './switch-warnings';

export interface ImportRequest extends MatchChoices {
  uai: string;
  origin?: Origin;
  /** The file's class names that a person has said are not another spelling of a similar class. */
  keptApart?: string[];
  /** Whether a file for an ENT that the school has left is only warned of, rather than refused. */
  mayUseFormerEnt?: boolean;
}

export interface SchoolState extends SchoolToMatch {
  school: School;
  /** The groups that teachers made. An import does not change who is in them. */
  handMadeGroups?: string[];
  /** The other schools that the file names. */
  others: School[];
  /** Every origin, for their names. */
  origins?: Origin[];
  /** Set when this is the school's first ENT import and it has classic or manual pupils. */
  losses?: Losses;
}

/** Everything there is to say of an import before it is applied. */
export interface Review extends Plan, Absences {
  counts: {
    created: number;
    updated: number;
    unchanged: number;
    skipped: number;
    left: number;
    restored: number;
    /** The accounts that move to a new login. */
    moved: number;
  };
  /** Whether the file is clearly the whole school in a new year. */
  looksWholeSchool: boolean;
  spellings: ClassSpelling[];
  /** Whether the school knows most of its pupils by the logins of another origin. */
  comesFromAnotherEnt: boolean;
  formerEnt?: FormerEnt;
  unlistedGroups: UnlistedGroup[];
  losses?: Losses;
}

export const ENT_SCHOOL: Issue = {
  line: null,
  code: 'ENT_SCHOOL',
  message:
    'Cet établissement est passé à l’ENT : ses listes s’importent avec les identifiants ENT, depuis un compte relié à l’ENT. Vous pouvez toujours ajouter un élève à la main.',
};

const OUTSIDE_ORIGIN: Issue = {
  line: null,
  code: 'OUTSIDE_ORIGIN',
  message: 'Cet ENT ne dessert pas cet établissement. S’il s’agit bien du sien, écrivez à Sésamath.',
};

/** Compares a parsed list with the school. */
export function reviewImport(request: ImportRequest, state: SchoolState): Review {
  const { origin, list } = request;
  const { losses, handMadeGroups = [] } = state;
  const present = state.draft.pupils.filter(isPresent);
  // A school's first ENT import starts with a reset, in which its local pupils leave.
  const remaining = losses ? present.filter((pupil) => !isLocal(pupil)) : present;
  const formerEnt = origin && findFormerEnt(origin, list.pupils, state.draft, state.origins ?? []);
  const formerEntIssues = formerEnt ? [formerEntIssue(formerEnt)] : [];
  // Matching such a file would only raise a question for each of its lines.
  const isRefused = formerEnt && !request.mayUseFormerEnt;
  const listed = (isRefused ? [] : list.pupils).map((pupil) => withoutHandMadeGroups(pupil, handMadeGroups));
  const { pupils, spellings } = unifyClasses(listed, remaining, request.keptApart);

  const plan = decideLines({ ...request, list: { ...list, pupils } }, state);

  const absences = findAbsences(plan, list.skippedPupils, remaining, origin);
  const { leavers, emptiesSchool } = absences;
  const looksWholeSchool = leavers.length > 0 && !emptiesSchool && looksLikeWholeSchool(pupils, remaining, leavers);
  const errors = [
    ...importKindErrors(state.school, origin),
    ...(isRefused ? formerEntIssues : []),
    ...list.errors,
    ...wrongSchoolErrors(list, state),
    ...plan.errors,
    ...damagedClassErrors(plan.rows, present),
    ...tooManyGroupsErrors(plan.rows),
  ];
  if (!plan.rows.length && !errors.length) errors.push(noPupils(list));
  const unlistedGroups = findUnlistedGroups(plan.rows);
  const keepsGroupsUnasked = !plan.replacesGroups && request.replaceGroups === undefined;
  const skipped = [...list.skipped, ...plan.skipped];

  const warnings = [
    ...(isRefused ? [] : formerEntIssues),
    ...list.warnings,
    ...plan.warnings,
    ...spellingWarnings(spellings),
    ...handMadeGroupWarnings(list, handMadeGroups),
    ...(keepsGroupsUnasked ? keptGroupsWarnings(unlistedGroups) : []),
    ...(losses ? switchWarnings(plan.rows, present) : []),
    ...emptyClassWarnings(plan.rows),
  ];
  const leftCount = plan.displaced.length + (request.wholeSchool ? leavers.length : 0);
  const fromOtherOrigins = remaining.filter((pupil) => pupil.origin !== origin?.id);
  return {
    ...plan,
    ...absences,
    looksWholeSchool,
    spellings,
    formerEnt,
    unlistedGroups,
    comesFromAnotherEnt: fromOtherOrigins.length > remaining.length / 2,
    questions: plan.questions.sort((left, right) => left.pupil.line - right.pupil.line),
    errors: errors.sort(byLine),
    warnings: warnings.sort(byLine),
    skipped: skipped.sort(byLine),
    counts: countsOf(plan.rows, skipped.length, leftCount),
    losses,
  };
}

function noPupils({ skipped }: ParsedList): Issue {
  const listsAdults = skipped.some(({ code }) => code === 'NOT_A_PUPIL');
  const message = listsAdults
    ? 'Ce fichier est une liste de parents ou de professeurs : il ne contient aucun élève. Envoyez l’export des élèves.'
    : 'Ce fichier ne contient aucun élève à importer. Vérifiez que c’est le bon fichier.';
  return { line: null, code: 'EMPTY_FILE', message };
}

/** A pupil who has groups is copied, so that the list stays as it was read. */
function withoutHandMadeGroups(pupil: FilePupil, handMadeGroups: string[]): FilePupil {
  return pupil.groups ? { ...pupil, groups: groupsToStore(pupil.groups, handMadeGroups) } : pupil;
}

function countsOf(rows: PlannedRow[], skipped: number, left: number): Review['counts'] {
  const count = (action: PlannedRow['action']) => rows.filter((row) => row.action === action).length;
  return {
    created: count('create'),
    updated: count('update'),
    unchanged: count('unchanged'),
    skipped,
    left,
    restored: rows.filter(({ restored }) => restored).length,
    moved: rows.filter(({ formerLogin }) => formerLogin !== undefined).length,
  };
}

/** Whether the school may have this kind of import at all, whatever the file holds. */
function importKindErrors(school: School, origin?: Origin): Issue[] {
  if (origin) return servesSchool(origin, school.uai) ? [] : [OUTSIDE_ORIGIN];
  return school.entSince ? [ENT_SCHOOL] : [];
}

export function resetRequired({ pupils }: Losses): Issue {
  const message = `Cet établissement a encore des comptes d’élèves créés sans l’ENT (${pupils}). Ils doivent être retirés, avec leurs résultats, avant son premier import ENT.`;
  return { line: null, code: 'RESET_REQUIRED', message };
}

function wrongSchoolErrors({ otherSchoolLines }: ParsedList, { school, others }: SchoolState): Issue[] {
  const labels = new Map(others.map((other) => [other.uai, schoolLabel(other)]));
  return otherSchoolLines.map(({ line, uai }) => {
    const subject = line ? 'Cette ligne' : 'Ce fichier';
    const message = isUai(uai)
      ? `${subject} concerne « ${labels.get(uai) ?? uai} », et non « ${schoolLabel(school)} ». Vérifiez le fichier et l’établissement choisis.`
      : `Le code RNE ${uai} est mal saisi : sa lettre ne correspond pas à ses chiffres. L’import se fait dans « ${schoolLabel(school)} ».`;
    return { line, code: 'WRONG_SCHOOL', message };
  });
}

function handMadeGroupWarnings({ pupils }: ParsedList, handMade: string[]): Issue[] {
  const named = new Set(pupils.flatMap(({ groups = [] }) => groups));
  return handMade
    .filter((name) => named.has(name))
    .map((name) => ({
      line: null,
      code: 'HAND_MADE_GROUP',
      message: `Un professeur a créé le groupe ${quoted(name)} : ce fichier n’y change rien.`,
    }));
}

function emptyClassWarnings(rows: PlannedRow[]): Issue[] {
  return rows
    .filter(({ className }) => !className)
    .map(({ line }) => ({
      line,
      code: 'EMPTY_CLASS',
      message: 'La classe est vide : l’élève sera rangé dans « Sans classe ».',
    }));
}
