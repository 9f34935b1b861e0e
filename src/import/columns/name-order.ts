import { fold } from '../../basics';
import type { Column } from './column';
import type { ColumnGuess } from './column-choices';
import { isKnownFirstName } from './first-names';
import { NAME_FIELDS } from './headings';
import { bareName, isInCapitals, nameParts } from './names';

type Pair = [left: string, right: string];

/** The share of lines by which common first names must favour one side. In a long list, three lines are enough. */
const CLEAR_LEAD = 0.2;
/** With fewer lines, `Thomas;Soizic` is no reason to doubt what the file says. */
const ENOUGH_LINES = 5;

/** Which side holds the first names: by capitals, else by the common first names. */
function firstNamesSide(pairs: Pair[], isStated: boolean): 'left' | 'right' | undefined {
  const lead = (test: (name: string) => boolean) =>
    pairs.reduce((sum, [left, right]) => sum + Number(test(left)) - Number(test(right)), 0) / pairs.length;
  const [byCapitals, byNames] = [-lead(isInCapitals), lead(isKnownFirstName)];
  const isClear = isStated
    ? pairs.length >= ENOUGH_LINES && Math.abs(byNames) > 2 * CLEAR_LEAD
    : Math.abs(byNames) > Math.min(CLEAR_LEAD, 2.5 / pairs.length);
  // Some write the first names in capitals, and not the last.
  const verdict = Math.abs(byCapitals) > 0.5 && byCapitals * byNames > -CLEAR_LEAD ? byCapitals : isClear ? byNames : 0;
  if (!verdict) return undefined;
  return verdict > 0 ? 'left' : 'right';
}

/** Whether a column holds a last and a first name in each cell. */
export function holdsBothNames(column: Column): boolean {
  const isTwoNames = (value: string) => {
    const parts = nameParts(bareName(value));
    return parts.length > 1 && parts.some(isKnownFirstName);
  };
  return column.holds('fullName') || (column.holds('name', 'fullName', 'text') && column.share(isTwoNames) > 0.4);
}

/** `isStated` when headings or the specified order say that the last names are on the left. Only a person overrules those. */
export function takeTwoNames(left: Column, right: Column, guess: ColumnGuess, isStated = false): void {
  const pairs = left.values.map((value, rank): Pair => [bareName(value), bareName(right.values[rank] ?? '')]);
  const side = firstNamesSide(pairs, isStated);
  const [last, first] = side === 'left' ? [right, left] : [left, right];
  const proposal = { lastName: last.index, firstName: first.index };
  const isInDoubt = isStated ? side === 'left' : !side && pairs.length >= ENOUGH_LINES && left.holds('name');
  if (!isInDoubt) return void Object.assign(guess.columns, proposal);
  const message = `Les colonnes ${String(left)} et ${String(right)} ${side ? 'semblent inversées' : 'ne montrent pas laquelle contient les prénoms'}.`;
  guess.doubts.push({ fields: NAME_FIELDS, message, proposal });
}

/** Says in which order a column of whole names has them. */
export function takeWholeNames(column: Column, guess: ColumnGuess): void {
  const { field, rank } = column.heading;
  const isStated =
    field === 'firstNameFirst' || (field === 'fullName' && !rank && fold(column.title).includes('prenom'));
  const ends = column.values.map((value): Pair => {
    const name = bareName(value);
    const parts = name.includes(',') ? name.split(',').map((part) => part.trim()) : nameParts(name);
    return [parts[0] ?? '', parts.at(-1) ?? ''];
  });
  const side = firstNamesSide(ends, isStated);
  const seen = side === 'left' ? 'firstNameFirst' : 'fullName';
  const isInDoubt = isStated
    ? side && seen !== field
    : !side && column.share((name) => name.includes(' ') && !name.includes(',')) > 0;
  // Where capitals split each name, their order matters little.
  if (!isInDoubt || column.holds('fullName')) return void (guess.columns[isStated ? field : seen] = column.index);
  const message = `Dans la colonne ${String(column)}, rien ne dit sûrement si le nom précède le prénom.`;
  guess.doubts.push({ fields: NAME_FIELDS, message, proposal: { [seen]: column.index } });
}
