import { setImmediate as letOthersRun } from 'node:timers/promises';
import { isUai, schoolLabel, serves } from '../../basics';
import type { Origin, School } from '../../establishments';
import { isLocal, isPresent, looksLikeWholeSchool, sourceGroups, type Enrolment } from '../../pupils/model';
import type { Losses } from '../../school-pages';
import { byLine, quoted, type Issue } from '../issue';
import type { ParsedList } from '../rows/parsed-list';
import { absentFrom } from './absences';
import { spellingWarnings, unifyClasses, type ClassSpelling } from './class-spellings';
import { damagedClasses } from './damaged-classes';
import { decideLines, type MatchChoices, type PlannedSchool } from './decisions';
import type { Plan, PlannedRow } from './plan';
import { switchDoubts } from './switch-doubts';

export interface ImportRequest extends MatchChoices {
  uai: string;
  origin?: Origin;
  /** The classes, as the file spells them, that are not the ones they look like. */
  keptApart?: string[];
}

export interface SchoolState extends PlannedSchool {
  school: School;
  /** No file puts anyone in these. */
  handMadeGroups?: string[];
  /** The other schools that the file names. */
  others: School[];
  /** Set when this is the school's first ENT import and it has classic or manual pupils. */
  losses?: Losses;
}

/** Everything there is to say of an import before it is applied. */
export interface Review extends Plan {
  counts: {
    created: number;
    updated: number;
    unchanged: number;
    skipped: number;
    left: number;
    restored: number;
    moved: number;
  };
  /** The school's pupils that the file does not list. */
  absent: Enrolment[];
  /** Those of them who leave if the file is the whole school. */
  leavers: Enrolment[];
  /** Whether those are most of the school. */
  emptiesSchool: boolean;
  /** Whether the file is plainly the whole school in a new year. */
  looksWholeSchool: boolean;
  spellings: ClassSpelling[];
  /** Whether the school knows most of its pupils by the logins of another origin. */
  comesFromAnotherEnt: boolean;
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

/** It pauses between its steps, so that a large file does not hold up sign-ins. */
export async function reviewImport(request: ImportRequest, state: SchoolState): Promise<Review> {
  const [{ origin, wholeSchool }, { school, losses }] = [request, state];
  const roster = state.draft.pupils.filter(isPresent);
  const staying = losses ? roster.filter((pupil) => !isLocal(pupil)) : roster;
  const { handMadeGroups = [] } = state;
  const lines = request.list.pupils.map((pupil) =>
    pupil.groups ? { ...pupil, groups: sourceGroups(pupil.groups, handMadeGroups) } : pupil,
  );
  const { pupils, spellings } = unifyClasses(lines, staying, request.keptApart);
  const list = { ...request.list, pupils };

  await letOthersRun();
  const plan = decideLines({ ...request, list }, state);
  await letOthersRun();
  const absence = absentFrom(plan, list.leftOut, staying, origin);
  const looksWholeSchool =
    absence.leavers.length > 0 && !absence.emptiesSchool && looksLikeWholeSchool(pupils, staying, absence.leavers);
  const errors = [
    ...(!origin && school.entSince ? [ENT_SCHOOL] : []),
    ...(origin && !serves(origin, school.uai) ? [OUTSIDE_ORIGIN] : []),
    ...list.errors,
    ...wrongSchools(list, state),
    ...plan.errors,
    ...damagedClasses(plan.rows, roster),
  ];
  const skipped = [...list.skipped, ...plan.skipped].sort(byLine);
  if (!plan.rows.length && !errors.length) {
    errors.push({
      line: null,
      code: 'EMPTY_FILE',
      message: 'Ce fichier ne contient aucun élève à importer. Vérifiez que c’est le bon fichier.',
    });
  }
  await letOthersRun();
  const doubts = losses ? switchDoubts(plan.rows, roster) : [];
  const count = (action: PlannedRow['action']) => plan.rows.filter((row) => row.action === action).length;
  const counts = {
    created: count('create'),
    updated: count('update'),
    unchanged: count('unchanged'),
    skipped: skipped.length,
    left: plan.displaced.length + (wholeSchool ? absence.leavers.length : 0),
    restored: plan.rows.filter(({ restored }) => restored).length,
    moved: plan.rows.filter(({ formerLogin }) => formerLogin !== undefined).length,
  };
  return {
    ...plan,
    ...absence,
    looksWholeSchool,
    spellings,
    comesFromAnotherEnt: staying.filter((pupil) => pupil.origin !== origin?.id).length > staying.length / 2,
    questions: plan.questions.sort((left, right) => left.pupil.line - right.pupil.line),
    errors: errors.sort(byLine),
    warnings: [
      ...list.warnings,
      ...plan.warnings,
      ...spellingWarnings(spellings),
      ...untouchedGroups(request.list, handMadeGroups),
      ...doubts,
      ...emptyClasses(plan.rows),
    ].sort(byLine),
    skipped,
    counts,
    losses,
  };
}

export function resetRequired({ pupils }: Losses): Issue {
  const message = `Cet établissement a encore des comptes d’élèves créés sans l’ENT (${pupils}). Ils doivent être retirés, avec leurs résultats, avant son premier import ENT.`;
  return { line: null, code: 'RESET_REQUIRED', message };
}

function wrongSchools({ foreign }: ParsedList, { school, others }: SchoolState): Issue[] {
  const labels = new Map(others.map((other) => [other.uai, schoolLabel(other)]));
  return foreign.map(({ line, uai }) => ({
    line,
    code: 'WRONG_SCHOOL',
    message: isUai(uai)
      ? `${line ? 'Cette ligne' : 'Ce fichier'} concerne « ${labels.get(uai) ?? uai} », et non « ${schoolLabel(school)} ». Vérifiez le fichier et l’établissement choisis.`
      : `Le code RNE ${uai} est mal saisi : sa lettre ne correspond pas à ses chiffres. L’import se fait dans « ${schoolLabel(school)} ».`,
  }));
}

function untouchedGroups({ pupils }: ParsedList, handMade: string[]): Issue[] {
  const named = new Set(pupils.flatMap(({ groups = [] }) => groups));
  return handMade
    .filter((name) => named.has(name))
    .map((name) => ({
      line: null,
      code: 'HAND_MADE_GROUP',
      message: `Un professeur a créé le groupe ${quoted(name)} : ce fichier n’y change rien.`,
    }));
}

function emptyClasses(rows: PlannedRow[]): Issue[] {
  return rows
    .filter(({ className }) => !className)
    .map(({ line }) => ({
      line,
      code: 'EMPTY_CLASS',
      message: 'La classe est vide : l’élève sera rangé dans « Sans classe ».',
    }));
}
