import { isUai } from '../../basics';
import { looksLikeClass, looksLikeUai } from '../columns/cell-kinds';
import { hasFirstName, isKnownFirstName } from '../columns/first-names';
import { fieldsByIndex } from '../columns/column-choices';
import { countHeadings, fieldOf, SINGLE_FIELDS } from '../columns/headings';
import { nameInCell } from '../columns/name-cell';
import { hasLowerCaseWord, isInCapitals } from '../columns/names';
import { splitByCapitals } from '../columns/split-name';
import { isDamagedName } from '../columns/titles';
import { isCivility, startsLikeRemark, startsWithCivility } from '../columns/words';
import { cellAt, filledCells } from '../formats/row';
import type { Line } from './line';

// The tests behind the line rules. Each looks for one sign that a line is not an ordinary pupil's.

// Most lines fail these two quick tests, and skip the slower ones.
const MAY_BE_NAME_HEADING = /(noms?|name|l.{1,2}ves?|identit.|enfants?)(?!\p{L})/iu;
const CONTROL_CHARACTER_OR_MASK = /[\p{Cc}•]/u;

/** A name has few words, so more than this is a sentence. */
const MAX_NAME_WORDS = 3;

export const namesOf = ({ nameCells }: Line) => nameCells.map(({ name }) => name);
export const firstCellOf = ({ row }: Line) => filledCells(row)[0] ?? '';
export const hasControlCharacterOrMask = (cell: string) => CONTROL_CHARACTER_OR_MASK.test(cell);

const notesOf = ({ nameCells }: Line) => nameCells.map(({ note }) => note);
/** A word in lower case shows a sentence only in a list whose names have capitals. */
const readsAsSentence = ({ list }: Line, text: string) => list.mostNames.haveCapitals && hasLowerCaseWord(text);

function mayBeHeader({ row, list }: Line): boolean {
  if (!row.cells.some((cell) => MAY_BE_NAME_HEADING.test(cell))) return false;
  return fieldOf(cellAt(row, list.nameColumns[0])) !== undefined;
}

export function repeatsHeader(line: Line): boolean {
  if (!mayBeHeader(line)) return false;
  return fieldsByIndex(line.list.columns).every(([column, field]) => {
    const cell = cellAt(line.row, column);
    return cell === line.list.headings?.[column] || fieldOf(cell) === field;
  });
}

export const isAnotherHeader = (line: Line) => mayBeHeader(line) && countHeadings(line.row.cells) > 1;

/** The note, class or status that says that the pupil has left. */
export function textSayingLeft(line: Line): string | undefined {
  const statuses = line.list.statusColumns.map((column) => cellAt(line.row, column));
  return [...notesOf(line), line.cell('className'), ...statuses].find(line.list.saysLeft);
}

/** The note or class that says that this is an adult. A profile is believed instead, if the line has one. */
export function textSayingAdult(line: Line): string | undefined {
  if (line.cell('profile')) return undefined;
  return [...notesOf(line), line.cell('className')].find(line.list.saysAdult);
}

/** A civility shows an adult only where the line has no profile, and most names have none. */
const civilityShowsAdult = (line: Line) => !line.cell('profile') && !line.list.mostNames.haveCivility;

/** Such as `Mme Roux`. */
export const nameWithCivility = (line: Line) =>
  civilityShowsAdult(line) ? namesOf(line).find(startsWithCivility) : undefined;

/** `Madame Roux` and `Monsieur;ROUX` may be adults. `MONSIEUR Léa` is a pupil with that last name. */
export function mayBeAdult(line: Line): boolean {
  const [firstCell = '', secondCell = ''] = namesOf(line);
  const [firstWord = '', secondWord] = firstCell.split(' ');
  if (!/^M\p{Ll}/u.test(firstWord)) return false;
  const isFollowedByLastName = Boolean(secondWord) || isInCapitals(secondCell);
  return isFollowedByLastName && isCivility(firstWord) && civilityShowsAdult(line);
}

export function isUnlikeOthers(line: Line): boolean {
  if (line.pupil.login) return false;
  const text = namesOf(line).join(' ').trim();
  if (!line.list.mostNames.haveDigits && /[\d:=<>]/.test(text)) return !namesOf(line).some(isDamagedName);
  return line.nameCells.length > 1 ? areNameCellsOdd(line, text) : isFullNameOdd(line, text);
}

/** Such as `Total;Filles;14`. */
function areNameCellsOdd(line: Line, text: string): boolean {
  const hasPupilData = line.list.looksLikeClass(line.cell('className')) || looksLikeUai(line.cell('uai'));
  if (hasPupilData || !startsLikeRemark(text) || hasFirstName(text)) return false;
  const lacksClass = 'className' in line.list.columns && !/\p{L}/u.test(line.pupil.className);
  return lacksClass || startsLikeRemark(line.pupil.firstName);
}

function isFullNameOdd(line: Line, text: string): boolean {
  const { lastName, firstName } = line.pupil;
  const words = text.split(' ');
  const onlyLastNameInCapitals = isInCapitals(lastName) && !isInCapitals(firstName);

  // When the other names have capitals, nothing shows the order of `Soizic Ly`, or that `Voyage Londres` is a name.
  if (line.list.mostNames.splitByCapitals && !onlyLastNameInCapitals) {
    const showsWhereToSplit = splitByCapitals(text) !== null || /,| [–—-] /.test(text);
    if (!showsWhereToSplit && firstName && line.isNameSure && !isKnownFirstName(firstName)) return true;
  }
  if (looksLikeClass(text) && !hasFirstName(text)) return true;
  if (readsAsSentence(line, text)) return words.length > MAX_NAME_WORDS || !hasFirstName(text);

  // What remains to catch is `COLLÈGE Jean Moulin` alone on its line, but not `PAGE Soizic` or `Page Marie Lou`.
  if (words.length === 2 && onlyLastNameInCapitals) return false;
  if (filledCells(line.row).length > 1) return false;
  return startsLikeRemark(text) && !words.slice(1).every(isKnownFirstName);
}

/** An extra cell that holds only a note does not count, as long as every field is in its place. */
export function hasExtraCells(line: Line): boolean {
  const { row, list } = line;
  if (row.cells.length <= list.width) return false;
  if (list.columns.className !== undefined) return !looksLikeClass(line.cell('className'));
  const extraCells = row.cells.slice(list.width);
  return extraCells.some((cell) => looksLikeClass(cell) || isKnownFirstName(cell) || splitByCapitals(cell));
}

/** When a cell is missing, the RNE lands in the class's column, or the class in the first name's. */
export function hasShiftedValues(line: Line): boolean {
  const className = line.cell('className');
  if (className) return isUai(className);
  return 'className' in line.list.columns && looksLikeClass(line.cell('firstName'));
}

/** A name with a note or a number. */
export function nameWithPossibleNote(line: Line): string | undefined {
  return namesOf(line).find((name) => nameInCell(name) !== name);
}

/**
 * Whether a cell that is read, and that nobody has corrected, passes the test. The test must be one that only a cell
 * with a control character or a mask can pass. Groups are not tested, because line breaks may separate them.
 */
export function hasFaultyCell(line: Line, test: (cell: string) => boolean): boolean {
  if (!line.row.cells.some(hasControlCharacterOrMask)) return false;
  return SINGLE_FIELDS.some((field) => !line.isCorrected(field) && test(line.cell(field)));
}
