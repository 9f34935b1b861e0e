import { fold } from '../../basics';
import type { Column } from './column';
import type { ColumnGuess } from './column-choices';
import { isKnownFirstName } from './first-names';
import { NAME_FIELDS } from './headings';
import { nameInCell } from './name-cell';
import { isInCapitals, nameParts } from './names';

type NamePair = [left: string, right: string];
type Side = 'left' | 'right';

// A lead is the share of lines by which a sign favours one side. It is positive for left and negative for right.

/** The lead of common first names that is enough to tell the order. */
const CLEAR_LEAD = 0.2;
/** In a long list, a lead of three lines is enough, whatever share that is. */
const CLEAR_LEAD_IN_LINES = 2.5;
/** It takes more to doubt an order that the file states. */
const LEAD_AGAINST_STATED_ORDER = 2 * CLEAR_LEAD;
const CAPITALS_LEAD = 0.5;
/** In a shorter list, a line such as `Thomas;Soizic` is no reason to doubt what the file says. */
const ENOUGH_LINES = 5;
/** A column holds full names if more than this share of its cells are a common first name and another word. */
const FULL_NAMES_SHARE = 0.4;

function leadOf(pairs: NamePair[], test: (name: string) => boolean): number {
  const leftCount = pairs.filter(([left]) => test(left)).length;
  const rightCount = pairs.filter(([, right]) => test(right)).length;
  return (leftCount - rightCount) / pairs.length;
}

const sideOf = (lead: number): Side => (lead > 0 ? 'left' : 'right');

/** Tells which side holds the first names: by capitals, or else by common first names. Undefined if unclear. */
function firstNamesSide(pairs: NamePair[], isOrderStated: boolean): Side | undefined {
  // Capitals show the last names, so they count for the other side.
  const capitalsLead = -leadOf(pairs, isInCapitals);
  const namesLead = leadOf(pairs, isKnownFirstName);
  // Some people write the first names in capitals instead, and the common first names then say so.
  const namesContradictCapitals = capitalsLead * namesLead <= -CLEAR_LEAD;
  if (Math.abs(capitalsLead) > CAPITALS_LEAD && !namesContradictCapitals) return sideOf(capitalsLead);

  if (isOrderStated && pairs.length < ENOUGH_LINES) return undefined;
  const leadNeeded = isOrderStated
    ? LEAD_AGAINST_STATED_ORDER
    : Math.min(CLEAR_LEAD, CLEAR_LEAD_IN_LINES / pairs.length);
  return Math.abs(namesLead) > leadNeeded ? sideOf(namesLead) : undefined;
}

function looksLikeFullName(cell: string): boolean {
  const parts = nameParts(nameInCell(cell));
  return parts.length > 1 && parts.some(isKnownFirstName);
}

/** Whether a column holds a last name and a first name in each cell, with or without capitals to show it. */
export function holdsFullNames(column: Column): boolean {
  if (column.isMostly('fullName')) return true;
  return column.isMostly('name', 'fullName', 'text') && column.shareMatching(looksLikeFullName) > FULL_NAMES_SHARE;
}

const pairsIn = (left: Column, right: Column) =>
  left.values.map((value, index): NamePair => [nameInCell(value), nameInCell(right.values[index] ?? '')]);

/** Whether the first names are in the column of last names, and capitals do not say otherwise. */
export function areNamesPlainlyReversed(lastNames: Column, firstNames: Column): boolean {
  const pairs = pairsIn(lastNames, firstNames);
  return firstNamesSide(pairs, true) === 'left' && leadOf(pairs, isInCapitals) <= CAPITALS_LEAD;
}

/**
 * Decides which of two columns holds the last names and which the first names, or asks. The order is stated when the
 * headings or the specified order say that `left` holds the last names. Only a person may then reverse it.
 */
export function assignNameColumns(
  left: Column,
  right: Column,
  guess: ColumnGuess,
  { isOrderStated }: { isOrderStated: boolean },
): void {
  const pairs = pairsIn(left, right);
  const side = firstNamesSide(pairs, isOrderStated);
  const proposal =
    side === 'left'
      ? { lastName: right.index, firstName: left.index }
      : { lastName: left.index, firstName: right.index };
  const seemsReversed = isOrderStated && side === 'left';
  const isUnclear = !isOrderStated && !side && pairs.length >= ENOUGH_LINES && left.isMostly('name');
  if (seemsReversed || isUnclear) {
    const problem = seemsReversed ? 'semblent inversées' : 'ne montrent pas laquelle contient les prénoms';
    const message = `Les colonnes ${left.label} et ${right.label} ${problem}.`;
    guess.questions.push({ fields: NAME_FIELDS, message, proposal });
  } else {
    Object.assign(guess.columns, proposal);
  }
}

/** `Nom Prénom` and `Prénom Nom` state an order. `Élève` and `Nom complet` do not. */
function orderStatedBy({ heading, headingText }: Column): 'fullName' | 'firstNameFirst' | undefined {
  if (heading.field === 'firstNameFirst') return 'firstNameFirst';
  const namesBoth = heading.field === 'fullName' && heading.rank === 0 && fold(headingText).includes('prenom');
  return namesBoth ? 'fullName' : undefined;
}

function firstAndLastPart(cell: string): NamePair {
  const name = nameInCell(cell);
  const parts = name.includes(',') ? name.split(',').map((part) => part.trim()) : nameParts(name);
  return [parts[0] ?? '', parts.at(-1) ?? ''];
}

/** Decides whether a column of full names has the last name or the first name first, or asks. */
export function assignFullNameColumn(column: Column, guess: ColumnGuess): void {
  const statedOrder = orderStatedBy(column);
  const side = firstNamesSide(column.values.map(firstAndLastPart), statedOrder !== undefined);
  const apparentOrder = side === 'left' ? 'firstNameFirst' : 'fullName';
  const seemsReversed = statedOrder !== undefined && side !== undefined && apparentOrder !== statedOrder;
  const isUnclear = !statedOrder && !side && column.values.some((name) => name.includes(' ') && !name.includes(','));
  // The order matters little when capitals split each name.
  const isSplitByCapitals = column.isMostly('fullName');
  if ((seemsReversed || isUnclear) && !isSplitByCapitals) {
    const message = `Dans la colonne ${column.label}, rien ne dit sûrement si le nom précède le prénom.`;
    guess.questions.push({ fields: NAME_FIELDS, message, proposal: { [apparentOrder]: column.index } });
  } else {
    guess.columns[statedOrder ?? apparentOrder] = column.index;
  }
}
