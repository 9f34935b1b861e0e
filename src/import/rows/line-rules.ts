import { tidy } from '../../basics';
import { isMasked, isPastDate } from '../columns/cell-kinds';
import type { Layout } from '../columns/layouts';
import { quoted, type Issue } from '../issue';
import type { Line } from './line';
import {
  firstCellOf,
  hasExtraCells,
  hasFaultyCell,
  hasShiftedValues,
  isAnotherHeader,
  isUnlikeOthers,
  mayBeAdult,
  namesOf,
  nameWithCivility,
  nameWithPossibleNote,
  repeatsHeader,
  textSayingAdult,
  textSayingLeft,
} from './line-signs';

export interface LineRule {
  name: string;
  /**
   * - `strong`: the line is skipped, unless a person keeps or corrects it.
   * - `weak`: a person is asked whether to skip the line or keep it.
   * - `fault`: the line must be corrected, even if a person keeps it.
   */
  strength: 'strong' | 'weak' | 'fault';
  code: Issue['code'];
  /** Which files the rule is for, by their layout. By default, it is for all. */
  appliesTo?: (layout?: Layout) => boolean;
  /** If the line meets the rule, this returns true or the text that `message` quotes. Otherwise it is falsy. */
  test: (line: Line) => string | boolean | null | undefined;
  message: (text: string) => string;
  /** A skipped line usually keeps the pupil whom it names from leaving. A line that meets this rule does not. */
  namesNoCurrentPupil?: true;
}

export interface RuleMatch {
  rule: LineRule;
  message: string;
}

const holdsSeveralRows = (cell: string) => cell.includes('\n') && /[;\t]/.test(cell);
const hasControlCharacter = (cell: string) => /[^\P{Cc}\s]/u.test(cell);

const teachersOwnLists = (layout?: Layout) => !layout;

const notPupilMessage = (text: string) => `${quoted(text)} : ce n’est pas un élève.`;
const PUPIL_OR_NOT = 'Indiquez si c’est un élève, ou une ligne à écarter.';

/** The first rule that a line meets decides. A line that meets none is a pupil's. docs/imports.md has the same table. */
export const LINE_RULES: LineRule[] = [
  { name: 'Hidden', strength: 'strong', code: 'LEFT_OUT', test: ({ row }) => row.aside, message: (reason) => reason },
  {
    name: 'Class heading',
    strength: 'strong',
    code: 'TITLE',
    namesNoCurrentPupil: true,
    test: ({ row }) => row.announcedClass,
    message: (name) => `Les élèves qui suivent sont en ${quoted(name)}.`,
  },
  {
    name: 'Title or total',
    strength: 'strong',
    code: 'TITLE',
    test: (line) => line.row.isTitle && firstCellOf(line),
    message: (text) => `Titre, total ou remarque : ${quoted(text)}.`,
  },
  {
    name: 'Repeated header',
    strength: 'strong',
    code: 'TITLE',
    namesNoCurrentPupil: true,
    test: repeatsHeader,
    message: () => 'Ligne d’en-tête répétée.',
  },
  {
    name: 'Second header',
    strength: 'weak',
    code: 'BAD_ROW',
    namesNoCurrentPupil: true,
    test: isAnotherHeader,
    message: () => 'Cette ligne est un second en-tête, avec d’autres colonnes. Importez les deux listes séparément.',
  },
  {
    name: 'Other profile',
    strength: 'strong',
    code: 'NOT_A_PUPIL',
    test: (line) => !line.list.isPupilProfile(line.cell('profile')) && tidy(line.cell('profile')),
    message: (profile) => `Profil ${notPupilMessage(profile)}`,
  },
  {
    name: 'Leaving date',
    strength: 'strong',
    code: 'LEFT_SCHOOL',
    namesNoCurrentPupil: true,
    test: (line) => isPastDate(line.cell('leftOn')) && line.cell('leftOn'),
    message: (date) => `Sortie de l’établissement le ${date}.`,
  },
  {
    name: 'Said to have left',
    strength: 'strong',
    code: 'LEFT_SCHOOL',
    namesNoCurrentPupil: true,
    test: textSayingLeft,
    message: (text) => `${quoted(text)} : cet élève n’est plus dans l’établissement.`,
  },
  {
    name: 'Said to be an adult',
    strength: 'strong',
    code: 'NOT_A_PUPIL',
    test: textSayingAdult,
    message: notPupilMessage,
  },
  {
    name: 'Civility',
    strength: 'strong',
    code: 'NOT_A_PUPIL',
    appliesTo: teachersOwnLists,
    test: nameWithCivility,
    message: notPupilMessage,
  },
  {
    name: 'Open quote',
    strength: 'fault',
    code: 'BAD_ROW',
    test: (line) => hasFaultyCell(line, holdsSeveralRows),
    message: () => 'Un guillemet ouvert sur cette ligne ne se referme que plus bas. Retirez-le.',
  },
  {
    name: 'Control character',
    strength: 'fault',
    code: 'BAD_ROW',
    test: (line) => hasFaultyCell(line, hasControlCharacter),
    message: () => 'Cette ligne contient un caractère de contrôle invisible. Retapez-la.',
  },
  {
    name: 'Misplaced date',
    strength: 'fault',
    code: 'SPREADSHEET_DAMAGE',
    test: (line) => hasFaultyCell(line, isMasked),
    message: () =>
      'Cette ligne a une date à la place d’un nom, d’une classe ou d’un identifiant. Retapez la cellule au format Texte.',
  },
  {
    name: 'Extra cells',
    strength: 'weak',
    code: 'BAD_ROW',
    test: hasExtraCells,
    message: () =>
      'Cette ligne a plus de colonnes que les autres. Cherchez un séparateur en trop, ou donnez un en-tête à la dernière colonne.',
  },
  {
    name: 'Shifted values',
    strength: 'weak',
    code: 'BAD_ROW',
    test: hasShiftedValues,
    message: () => 'Les valeurs de cette ligne sont décalées. Cherchez une cellule ou un séparateur qui manque.',
  },
  {
    name: 'Civility or surname',
    strength: 'weak',
    code: 'BAD_ROW',
    appliesTo: teachersOwnLists,
    test: (line) => mayBeAdult(line) && namesOf(line).join(' '),
    message: (name) => `${quoted(name)} est peut-être un adulte. ${PUPIL_OR_NOT}`,
  },
  {
    name: 'Note in an export',
    strength: 'weak',
    code: 'BAD_ROW',
    appliesTo: (layout) => Boolean(layout?.asksAboutNotes),
    test: nameWithPossibleNote,
    message: (name) =>
      `${quoted(name)} semble contenir autre chose qu’un nom. Corrigez-le, gardez-le tel quel ou écartez la ligne.`,
  },
  {
    name: 'Unlike the others',
    strength: 'weak',
    code: 'BAD_ROW',
    appliesTo: teachersOwnLists,
    test: (line) => isUnlikeOthers(line) && namesOf(line).join(' '),
    message: (text) => `${quoted(text)} ne ressemble pas aux autres noms. ${PUPIL_OR_NOT}`,
  },
  {
    name: 'Whole name',
    strength: 'fault',
    code: 'AMBIGUOUS_NAME',
    test: (line) => !line.isNameSure && namesOf(line)[0],
    message: (name) => `Dans ${quoted(name)}, rien ne sépare sûrement le nom du prénom. Indiquez l’un et l’autre.`,
  },
];

/** If the line is known to be a pupil's, because a person has kept it for instance, only the faults are tested. */
export function firstRuleMet(line: Line, isKnownPupil: boolean): RuleMatch | undefined {
  for (const rule of LINE_RULES) {
    if (isKnownPupil && rule.strength !== 'fault') continue;
    if (rule.appliesTo && !rule.appliesTo(line.list.layout)) continue;
    const result = rule.test(line);
    if (result) return { rule, message: rule.message(tidy(String(result))) };
  }
  return undefined;
}
