import { tidy } from '../../basics';
import { filledCells, type Row } from '../formats/row';
import { looksLikeClass, looksLikeLogin } from './cell-kinds';
import { hasFirstName, isKnownFirstName } from './first-names';
import { nameInCell } from './name-cell';
import { hasLowerCaseWord, isName } from './names';
import { splitByCapitals } from './split-name';
import { startsLikeRemark, startsWithCivility } from './words';

// These functions recognise the rows that are not pupils, as far as that is possible before the columns are known.

const MAX_CLASS_HEADING_CELLS = 3;
/** The signs around a heading, as in `*** 6e B ***`. */
const DECORATION = /^[\s*=#_–—-]+|(?<![\s*=#_:–—-])[\s*=#_:–—-]+$/g;
/** The words that introduce a class: `Classe :`, `Élèves de la`. */
const CLASS_PREFIX = /^(?:[ée]l[èe]ves de (?:la )?)?(?:classe|division)\b(?: de\b)?[\s:]*|^[ée]l[èe]ves de (?:la )?/i;
/** Where a class's name ends and a comment starts: `6B (salle 12)`, `6B 28 élèves`, `6B Mme Roux`. */
const END_OF_CLASS_NAME = / ?[(,:]| [–—-] | (?=\d+ [ée]l[èe]ves|Mme|M\. )/;
const COUNT_OR_YEAR = /^\d+$|\d{4}/;

/** Whether the row is a title or a total. `PAGE Léa` and `TOTAL;Hugo` start like one, but are pupils. */
export function isRemark(row: Row): boolean {
  const [first = '', second = ''] = filledCells(row);
  if (looksLikeLogin(first) || !startsLikeRemark(first)) return false;
  const name = nameInCell(first);
  if (!isName(name) || hasLowerCaseWord(name)) return true;
  const lastWord = name.split(' ').at(-1) ?? '';
  const continuesAsName = splitByCapitals(name) !== null || isKnownFirstName(lastWord) || isName(nameInCell(second));
  return !continuesAsName;
}

/** The class that a row announces for the pupils below it: `6e B`, `Classe : 6B (Mme Roux)`, `Classe;6B`. */
export function classHeadingIn(row: Row): string | null {
  const cells = filledCells(row);
  if (cells.length > MAX_CLASS_HEADING_CELLS) return null;
  const [first = '', ...others] = cells.map((cell) => tidy(cell).replace(DECORATION, ''));
  const prefix = CLASS_PREFIX.exec(first)?.[0] ?? '';
  const afterPrefix = first.slice(prefix.length);
  const [classCell = '', ...laterCells] = afterPrefix ? [afterPrefix, ...others] : others;
  const className = classCell.split(END_OF_CLASS_NAME)[0] ?? '';
  if (!looksLikeClass(className)) return null;
  if (!prefix && mayBePupilName(className)) return null;
  return laterCells.every(isCommentOnClass) ? className : null;
}

/** `CAP Soizic` looks like a class, and may be a pupil. */
function mayBePupilName(text: string): boolean {
  if (!isName(text)) return false;
  return hasFirstName(text) || /\p{Ll}/u.test(splitByCapitals(text)?.firstName ?? '');
}

/** Such as its teacher, its size or its year. */
function isCommentOnClass(cell: string): boolean {
  if (startsWithCivility(cell) || COUNT_OR_YEAR.test(cell)) return true;
  return cell.includes(' ') && isRemark({ line: 0, cells: [cell] });
}

/** Whether rows within the list announce its classes. A class that stands above the whole list is only its title. */
export const hasClassHeadings = (rows: Row[]) => rows.some((row) => !row.isTitle && classHeadingIn(row));
