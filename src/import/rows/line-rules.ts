import { isUai, MAX_NAME_LENGTH, tidy } from '../../basics';
import { isMasked, isPast, looksLikeClass, looksLikeLogin, looksLikeUai } from '../columns/cell-kinds';
import { spreadsheetDamage } from '../columns/damage';
import { hasFirstName, isKnownFirstName } from '../columns/first-names';
import { headingCount } from '../columns/header';
import { fieldOf, type Field } from '../columns/headings';
import { isInCapitals, isName, isProse, splitByCapitals, undress } from '../columns/names';
import { hasCivility, isCivility, opensRemark, opensWithSchool } from '../columns/words';
import { cellAt, filledCells } from '../formats/delimited';
import { quoted, type Issue } from '../issue';
import type { Line } from './line';

export interface LineRule {
  name: string;
  /** A strong sign skips the line, and a weak one asks: a person may overrule both. A fault must be corrected. */
  strength: 'strong' | 'weak' | 'fault';
  code: Issue['code'];
  /** Returns what shows the sign, if the line has it. */
  test: (line: Line) => string | boolean | null | undefined;
  message: (sign: string) => string;
  /** The line names no pupil who is still there, so it keeps none from leaving. */
  namesNobody?: true;
}

/** Quick tests that spare most lines the full ones. */
const NAME_HEADING = /(noms?|name|l.{1,2}ves?|identit.|enfants?)(?!\p{L})/iu;
const UNUSUAL_CHARACTER = /[\p{Cc}•]/u;

const namesOf = ({ nameCells }: Line) => nameCells.map(({ name }) => name);
const notesOf = ({ nameCells }: Line) => nameCells.map(({ note }) => note);
const isTyped = ({ list }: Line) => list.author === 'person';
const firstCell = ({ row }: Line) => filledCells(row)[0] ?? '';
const hasProse = ({ list }: Line, text: string) => list.namesHave.capitals && isProse(text);

const mayBeHeader = (line: Line) =>
  line.row.cells.some((cell) => NAME_HEADING.test(cell)) && !!fieldOf(cellAt(line.row, line.list.nameColumns[0]));

/** A login, a class or an RNE shows a pupil's line, whatever its names are. */
const isVouchedFor = (line: Line) =>
  (/^\S+$/.test(line.pupil.login) && (looksLikeLogin(line.pupil.login) || namesOf(line).every(isName))) ||
  line.list.looksLikeClass(line.cell('className')) ||
  looksLikeUai(line.cell('uai'));

function hasBothNames(line: Line): boolean {
  const [first = '', second] = namesOf(line);
  // `28 élèves` is not a numbered name.
  if (line.nameCells.some(({ name, numbering }) => numbering && hasProse(line, name))) return false;
  return isName(first) && (second === undefined ? first.includes(' ') && !hasProse(line, first) : isName(second));
}

const isDamaged = (line: Line) =>
  namesOf(line).some((name) => name.length > MAX_NAME_LENGTH || spreadsheetDamage(name, false));

/** `Moyenne de la classe` and `Collège Jean Moulin`, but neither `Page léa` nor `ECOLE Anne Soizic`. */
function isSentence(line: Line, text: string): boolean {
  const [, ...rest] = text.split(' ');
  const isLong = rest.length > 0 && (hasProse(line, text) || (rest.length > 1 && opensWithSchool(text)));
  return isLong && isTyped(line) && opensRemark(text) && !rest.every(isKnownFirstName) && !splitByCapitals(text);
}

function isTitleOrTotal(line: Line): boolean {
  if (isVouchedFor(line)) return false;
  if (isSentence(line, namesOf(line)[0] ?? '')) return true;
  if (hasBothNames(line) || hasFirstName(namesOf(line).join(' '))) return false;
  const text = filledCells(line.row).join(' ');
  if (!/\p{L}/u.test(text)) return !isDamaged(line);
  if (opensRemark(text)) return true;
  // A sentence with a figure, as in `Places restantes;48`.
  const words = [firstCell(line), ...line.list.nameColumns.map((column) => cellAt(line.row, column))];
  return (
    hasProse(line, firstCell(line)) && firstCell(line).includes(' ') && words.some((cell) => /\d( |$)|:/.test(cell))
  );
}

function isUnlikeOthers(line: Line): boolean {
  if (!isTyped(line) || line.pupil.login) return false;
  const text = namesOf(line).join(' ').trim();
  if (!line.list.namesHave.figures && /[\d:=<>]/.test(text)) return !isDamaged(line);
  const { firstName, className } = line.pupil;
  if (line.nameCells.length > 1) {
    // `Total;Filles;14`
    const lacksClass = 'className' in line.list.columns && !/\p{L}/u.test(className);
    return !isVouchedFor(line) && opensRemark(text) && !hasFirstName(text) && (lacksClass || opensRemark(firstName));
  }
  const words = text.split(' ');
  const hasCapitals = isInCapitals(line.pupil.lastName) && !isInCapitals(firstName);
  // Among names in capitals, nothing else shows the order of `Soizic Ly`, nor that `Voyage Londres` is a name.
  const lacksCapitals =
    line.list.namesHave.splitByCapitals && !hasCapitals && !splitByCapitals(text) && !/,| [–—-] /.test(text);
  if (lacksCapitals && firstName && line.isSplit && !isKnownFirstName(firstName)) return true;
  if (looksLikeClass(text) && !hasFirstName(text)) return true;
  if (hasProse(line, text)) return words.length > 3 || !hasFirstName(text);
  // `COLLÈGE Jean Moulin`, but neither `PAGE Soizic` nor `Page Marie Lou`.
  if ((words.length === 2 && hasCapitals) || filledCells(line.row).length > 1) return false;
  return opensRemark(text) && !words.slice(1).every(isKnownFirstName);
}

/** `Madame Roux` or `Monsieur;ROUX`, but not `MONSIEUR Léa`. */
function mayBeAdult(line: Line): boolean {
  const [first = '', second = ''] = namesOf(line);
  const [word = '', next] = first.split(' ');
  const isCivil = /^M\p{Ll}/u.test(word) && (!!next || isInCapitals(second)) && isCivility(word);
  return isCivil && isTyped(line) && !line.cell('profile') && !line.list.namesHave.civilities;
}

/** A note in a cell of its own is no fault, so long as every field is in its place. */
function hasExtraCells(line: Line): boolean {
  const { row, list } = line;
  if (row.cells.length <= list.width) return false;
  if (list.columns.className !== undefined) return !looksLikeClass(line.cell('className'));
  return row.cells
    .slice(list.width)
    .some((cell) => looksLikeClass(cell) || isKnownFirstName(cell) || splitByCapitals(cell));
}

const someCell = (test: (cell: string) => boolean) => (line: Line) =>
  line.row.cells.some((cell) => UNUSUAL_CHARACTER.test(cell)) &&
  (Object.keys(line.list.columns) as Field[]).some(
    (field) => field !== 'groups' && !line.isCorrected(field) && test(line.cell(field)),
  );

const notPupil = (sign: string) => `${quoted(sign)} : ce n’est pas un élève.`;
const remark = (sign: string) => `Titre, total ou remarque : ${quoted(sign)}.`;
const ASK = 'Indiquez si c’est un élève, ou une ligne à écarter.';

/** The first rule that a line meets decides. A line that meets none is a pupil's. docs/imports.md has the same table. */
export const LINE_RULES: LineRule[] = [
  { name: 'Hidden', strength: 'strong', code: 'LEFT_OUT', test: ({ row }) => row.aside, message: (reason) => reason },
  {
    name: 'Class heading',
    strength: 'strong',
    code: 'TITLE',
    namesNobody: true,
    test: ({ classHeading }) => classHeading,
    message: (name) => `Les élèves qui suivent sont en ${quoted(name)}.`,
  },
  {
    name: 'Above the list',
    strength: 'strong',
    code: 'TITLE',
    test: (line) => line.row.isTitle && firstCell(line),
    message: remark,
  },
  {
    name: 'Repeated header',
    strength: 'strong',
    code: 'TITLE',
    namesNobody: true,
    test: (line) =>
      mayBeHeader(line) &&
      Object.entries(line.list.columns).every(([field, column]) => {
        const cell = cellAt(line.row, column);
        return cell === line.list.headings?.[column] || fieldOf(cell) === field;
      }),
    message: () => 'Ligne d’en-tête répétée.',
  },
  {
    name: 'Second header',
    strength: 'weak',
    code: 'BAD_ROW',
    namesNobody: true,
    test: (line) => mayBeHeader(line) && headingCount(line.row) > 1,
    message: () => 'Cette ligne est un second en-tête, avec d’autres colonnes. Importez les deux listes séparément.',
  },
  {
    name: 'Other profile',
    strength: 'strong',
    code: 'NOT_A_PUPIL',
    test: (line) => !line.list.isPupilProfile(line.cell('profile')) && tidy(line.cell('profile')),
    message: (profile) => `Profil ${notPupil(profile)}`,
  },
  {
    name: 'Leaving date',
    strength: 'strong',
    code: 'LEFT_SCHOOL',
    namesNobody: true,
    test: (line) => isPast(line.cell('leftOn')) && line.cell('leftOn'),
    message: (date) => `Sortie de l’établissement le ${date}.`,
  },
  {
    name: 'Said to have left',
    strength: 'strong',
    code: 'LEFT_SCHOOL',
    namesNobody: true,
    test: (line) =>
      [
        ...notesOf(line),
        line.cell('className'),
        ...line.list.statusColumns.map((column) => cellAt(line.row, column)),
      ].find(line.list.saysLeft),
    message: (sign) => `${quoted(sign)} : cet élève n’est plus dans l’établissement.`,
  },
  {
    name: 'Said to be an adult',
    strength: 'strong',
    code: 'NOT_A_PUPIL',
    test: (line) => !line.cell('profile') && [...notesOf(line), line.cell('className')].find(line.list.saysAdult),
    message: notPupil,
  },
  {
    name: 'Civility',
    strength: 'strong',
    code: 'NOT_A_PUPIL',
    test: (line) =>
      isTyped(line) && !line.cell('profile') && !line.list.namesHave.civilities && namesOf(line).find(hasCivility),
    message: notPupil,
  },
  {
    name: 'Title or total',
    strength: 'strong',
    code: 'TITLE',
    test: (line) => isTitleOrTotal(line) && firstCell(line),
    message: remark,
  },
  {
    name: 'Open quote',
    strength: 'fault',
    code: 'BAD_ROW',
    test: someCell((cell) => cell.includes('\n') && /[;\t]/.test(cell)),
    message: () => 'Un guillemet ouvert sur cette ligne ne se referme que plus bas. Retirez-le.',
  },
  {
    name: 'Control character',
    strength: 'fault',
    code: 'BAD_ROW',
    test: someCell((cell) => /[^\P{Cc}\s]/u.test(cell)),
    message: () => 'Cette ligne contient un caractère de contrôle invisible. Retapez-la.',
  },
  {
    name: 'Misplaced date',
    strength: 'fault',
    code: 'SPREADSHEET_DAMAGE',
    test: someCell(isMasked),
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
    test: (line) =>
      line.cell('className')
        ? isUai(line.cell('className'))
        : 'className' in line.list.columns && looksLikeClass(line.cell('firstName')),
    message: () => 'Les valeurs de cette ligne sont décalées. Cherchez une cellule ou un séparateur qui manque.',
  },
  {
    name: 'Civility or surname',
    strength: 'weak',
    code: 'BAD_ROW',
    test: (line) => mayBeAdult(line) && namesOf(line).join(' '),
    message: (name) => `${quoted(name)} est peut-être un adulte. ${ASK}`,
  },
  {
    name: 'Note in an export',
    strength: 'weak',
    code: 'BAD_ROW',
    test: (line) => line.list.author === 'either' && namesOf(line).find((name) => undress(name).name !== name),
    message: (name) =>
      `${quoted(name)} semble contenir autre chose qu’un nom. Corrigez-le, gardez-le tel quel ou écartez la ligne.`,
  },
  {
    name: 'Unlike the others',
    strength: 'weak',
    code: 'BAD_ROW',
    test: (line) => isUnlikeOthers(line) && namesOf(line).join(' '),
    message: (text) => `${quoted(text)} ne ressemble pas aux autres noms. ${ASK}`,
  },
  {
    name: 'Whole name',
    strength: 'fault',
    code: 'AMBIGUOUS_NAME',
    test: (line) => !line.isSplit && namesOf(line)[0],
    message: (name) => `Dans ${quoted(name)}, rien ne sépare sûrement le nom du prénom. Indiquez l’un et l’autre.`,
  },
];

/** `isPupil` when a person has said so, which leaves only the faults. */
export function firstRuleMet(line: Line, isPupil: boolean): { rule: LineRule; message: string } | undefined {
  for (const rule of LINE_RULES) {
    const sign = (!isPupil || rule.strength === 'fault') && rule.test(line);
    if (sign) return { rule, message: rule.message(tidy(String(sign))) };
  }
  return undefined;
}
