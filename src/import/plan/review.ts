import type { EnrolledPupil, Origin } from '../../accounts';
import { isUai, schoolLabel } from '../../basics';
import type { School } from '../../establishments';
import { byLine, type Issue } from '../issue';
import type { ParsedList } from '../rows/parsed-list';
import { planClassicImport } from './classic-plan';
import { planEntImport } from './ent-plan';
import type { Answers } from './namesakes';
import type { Plan, PlannedRow } from './plan';
import { switchDoubts } from './switch-doubts';

export interface ImportRequest {
  uai: string;
  /** Absent for a classic import. */
  origin?: Origin;
  list: ParsedList;
  answers: Answers;
}

/** What the switch to the ENT would delete. */
export interface Losses {
  pupils: number;
  results: number;
}

export interface SchoolState {
  school: School;
  roster: EnrolledPupil[];
  /** The other schools that the file names. */
  others: School[];
  /** Set when this is the school's first ENT import and it has classic or manual pupils. */
  losses?: Losses;
}

/** Everything there is to say of an import before it is applied. */
export interface Review extends Plan {
  counts: { created: number; updated: number; unchanged: number; skipped: number };
  /** The school's pupils that the file does not list, and who stay. */
  absent: number;
  losses?: Losses;
}

export const ENT_SCHOOL: Issue = {
  line: null,
  code: 'ENT_SCHOOL',
  message:
    'Cet établissement est passé à l’ENT : ses listes s’importent avec les identifiants ENT, depuis un compte relié à l’ENT. Vous pouvez toujours ajouter un élève à la main.',
};

export function reviewImport({ origin, list, answers }: ImportRequest, state: SchoolState): Review {
  const { school, roster, losses } = state;
  const plan = origin ? planEntImport(list, roster, origin) : planClassicImport(list, roster, answers);
  const errors = [
    ...(!origin && school.entSince ? [ENT_SCHOOL] : []),
    ...list.errors,
    ...wrongSchools(list, state),
    ...plan.errors,
  ];
  const skipped = [...list.skipped, ...plan.skipped].sort(byLine);
  if (!plan.rows.length && !errors.length) {
    errors.push({
      line: null,
      code: 'EMPTY_FILE',
      message: 'Ce fichier ne contient aucun élève à importer. Vérifiez que c’est le bon fichier.',
    });
  }
  const doubts = losses ? switchDoubts(plan.rows, roster) : [];
  const count = (action: PlannedRow['action']) => plan.rows.filter((row) => row.action === action).length;
  const counts = {
    created: count('create'),
    updated: count('update'),
    unchanged: count('unchanged'),
    skipped: skipped.length,
  };
  return {
    rows: plan.rows,
    questions: plan.questions.sort((left, right) => left.pupil.line - right.pupil.line),
    errors: errors.sort(byLine),
    warnings: [...list.warnings, ...plan.warnings, ...doubts, ...emptyClasses(plan.rows)].sort(byLine),
    skipped,
    counts,
    absent: roster.length - counts.updated - counts.unchanged - (losses?.pupils ?? 0),
    losses,
  };
}

export function resetRequired({ pupils }: Losses): Issue {
  const message = `Cet établissement a encore des comptes d’élèves créés sans l’ENT (${pupils}). Ils doivent être supprimés, avec leurs résultats, avant son premier import ENT.`;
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

function emptyClasses(rows: PlannedRow[]): Issue[] {
  return rows
    .filter(({ className }) => !className)
    .map(({ line }) => ({
      line,
      code: 'EMPTY_CLASS',
      message: 'La classe est vide : l’élève sera rangé dans « Sans classe ».',
    }));
}
