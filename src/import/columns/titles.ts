import { MAX_NAME_LENGTH, tidy } from '../../basics';
import { cellAt, filledCells, type Row } from '../formats/row';
import type { Issue } from '../issue';
import { looksLikeClass, looksLikeLogin } from './cell-kinds';
import { hasFirstName, isKnownFirstName } from './first-names';
import { countHeadings } from './headings';
import { ListShape } from './list-shape';
import { nameInCell } from './name-cell';
import { hasLowerCaseWord, isName } from './names';
import { splitByCapitals } from './split-name';
import { spreadsheetDamage } from './spreadsheet-damage';
import { startsLikeRemark, startsWithCivility, startsWithSchoolWord } from './words';

// Titles are recognised here and nowhere else, once, before the columns are known. Later steps only read the marks.

/** The header, and the titles above a list, are looked for in this many rows. */
export const TOP_ROW_COUNT = 30;

const MAX_CLASS_HEADING_CELLS = 3;
/** The signs around a heading, as in `*** 6e B ***`. */
const DECORATION = /^[\s*=#_–—-]+|(?<![\s*=#_:–—-])[\s*=#_:–—-]+$/g;
/** The words that introduce a class: `Classe :`, `Élèves de la`. */
const CLASS_PREFIX = /^(?:[ée]l[èe]ves de (?:la )?)?(?:classe|division)\b(?: de\b)?[\s:]*|^[ée]l[èe]ves de (?:la )?/i;
/** Where a class's name ends and a comment starts: `6B (salle 12)`, `6B 28 élèves`, `6B Mme Roux`. */
const END_OF_CLASS_NAME = / ?[(,:]| [–—-] | (?=\d+ [ée]l[èe]ves|Mme|M\. )/;
const COUNT_OR_YEAR = /^\d+$|\d{4}/;

const PUPIL_ABOVE_HEADER =
  'Cette ligne, placée avant l’en-tête, a été prise pour un élève. Si c’est un titre, écartez-la.';

/**
 * Marks the rows that are not lines of the list, and returns warnings. A row is a title in three cases:
 *
 * 1. It stands above the list.
 * 2. It announces a class.
 * 3. It has nothing of a pupil, and reads like a title or a total.
 */
export function markTitles(rows: Row[], header?: { line: number; headings: string[] }): Issue[] {
  const topRows = rows.slice(0, TOP_ROW_COUNT);
  const aboveHeader = topRows.filter(({ line }) => header && line < header.line);
  const aboveList = header ? aboveHeader : titlesWithoutHeader(topRows);
  const shape = new ListShape(rows.slice(aboveList.length), header?.headings ?? null);

  const warnings: Issue[] = [];
  for (const row of aboveList) {
    // Sorting a sheet can move its header down.
    if (header && looksLikePupil(row, shape))
      warnings.push({ line: row.line, code: 'ASSUMED', message: PUPIL_ABOVE_HEADER });
    else row.isTitle = true;
  }
  markClassHeadings(rows);
  for (const row of rows) {
    if (!row.isTitle && isTitleOrTotal(row, shape)) row.isTitle = true;
  }
  return warnings;
}

/** Whether a row begins as titles and totals do. `PAGE Léa` and `TOTAL;Hugo` start like one, but go on as names. */
export function beginsAsTitle(row: Row): boolean {
  const [first = '', second = ''] = filledCells(row);
  if (looksLikeLogin(first) || !startsLikeRemark(first)) return false;
  const name = nameInCell(first);
  if (!isName(name) || hasLowerCaseWord(name)) return true;
  const lastWord = name.split(' ').at(-1) ?? '';
  const continuesAsName = splitByCapitals(name) !== null || isKnownFirstName(lastWord) || isName(nameInCell(second));
  return !continuesAsName;
}

// 1. Above the list.

function looksLikePupil(row: Row, shape: ListShape): boolean {
  const names = shape.namesIn(row).filter(Boolean);
  const cellsNeeded = names.some(hasFirstName) ? 2 : 3;
  if (!names.length || filledCells(row).length < cellsNeeded || beginsAsTitle(row)) return false;
  return names.every((name) => isName(name) && !startsWithCivility(name));
}

/** With no header, a title shows by its shape: it is shorter than the rows below, or empty lines follow it. */
function titlesWithoutHeader(topRows: Row[]): Row[] {
  const cellCounts = topRows.map((row) => filledCells(row).length).sort((left, right) => left - right);
  const usualCellCount = cellCounts[Math.floor(cellCounts.length / 2)] ?? 0;
  const gapAfter = (index: number) => (topRows[index + 1]?.line ?? 0) - (topRows[index]?.line ?? 0);
  const listStart = topRows.findIndex((row, index) => {
    // Some lists have an empty line after every row, so the gap must be larger than the next one.
    const standsApart = gapAfter(index) > Math.max(1, gapAfter(index + 1));
    return !mayStandAboveList(row, usualCellCount, standsApart);
  });
  return listStart < 0 ? topRows : topRows.slice(0, listStart);
}

function mayStandAboveList(row: Row, usualCellCount: number, standsApart: boolean): boolean {
  const cells = filledCells(row);
  if (classHeadingIn(row)) return true;
  if (beginsAsTitle(row)) return cells.length < usualCellCount || standsApart;

  const firstCell = cells[0] ?? '';
  const name = nameInCell(firstCell);
  if (hasFirstName(splitByCapitals(name)?.firstName ?? '')) return false;
  const isMuchShorter = cells.length * 2 < usualCellCount;
  if (isMuchShorter) return cells.length === 1 || firstCell.includes(' ');
  return cells.length === 1 && usualCellCount > 1 && (!isName(name) || hasLowerCaseWord(name));
}

// 2. Class headings.

/** A class that stands above the whole list is only its title, unless later rows announce other classes. */
function markClassHeadings(rows: Row[]): void {
  const headings = rows.filter((row) => classHeadingIn(row) !== null);
  if (headings.every(({ isTitle }) => isTitle)) return;
  for (const row of headings) {
    row.isTitle = true;
    row.announcedClass = classHeadingIn(row) ?? '';
  }
}

/** The class that a row announces: `6e B`, `Classe : 6B (Mme Roux)`, `Classe;6B`. */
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
  return cell.includes(' ') && beginsAsTitle({ line: 0, cells: [cell] });
}

// 3. Titles and totals, anywhere.

function isTitleOrTotal(row: Row, shape: ListShape): boolean {
  if (shape.hasPupilData(row)) return false;
  const names = shape.namesIn(row);
  if (isTitlePhrase(names[0] ?? '', shape)) return true;
  if (shape.hasBothNames(row) || hasFirstName(names.join(' '))) return false;
  // A second header starts another list, which a person must be asked about.
  if (countHeadings(row.cells) > 1) return false;

  const text = filledCells(row).join(' ');
  // A damaged name is left to the checks on values, whose message says what is wrong.
  if (!/\p{L}/u.test(text)) return !names.some(isDamagedName);
  return startsLikeRemark(text) || isPhraseWithNumber(row, shape);
}

export const isDamagedName = (name: string) => name.length > MAX_NAME_LENGTH || spreadsheetDamage(name) !== null;

/** True of `Moyenne de la classe` and `Collège Jean Moulin`, and false of `Page léa` and `ECOLE Anne Soizic`. */
function isTitlePhrase(text: string, shape: ListShape): boolean {
  const laterWords = text.split(' ').slice(1);
  if (!laterWords.length) return false;
  const isPhrase = shape.readsAsSentence(text) || (laterWords.length > 1 && startsWithSchoolWord(text));
  if (!isPhrase || !startsLikeRemark(text)) return false;
  return !laterWords.every(isKnownFirstName) && !splitByCapitals(text);
}

/** Such as `Places restantes;48`. */
function isPhraseWithNumber(row: Row, shape: ListShape): boolean {
  const [firstCell = ''] = filledCells(row);
  if (!shape.readsAsSentence(firstCell) || !firstCell.includes(' ')) return false;
  const nameCells = shape.nameColumns.map((column) => cellAt(row, column));
  return [firstCell, ...nameCells].some((cell) => /\d( |$)|:/.test(cell));
}
