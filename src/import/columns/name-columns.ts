import { fold } from '../../basics';
import { bareName, isInCapitals, nameParts, splitByCapitals } from '../rows/full-name';
import type { Column } from './column';
import { NAME_FIELDS, type ColumnGuess } from './column-choices';
import { isKnownFirstName } from './first-names';

const capitals = (column: Column) => column.share((value) => isInCapitals(bareName(value)));
const firstNames = (column: Column) => column.share((value) => isKnownFirstName(bareName(value)));

/** Whether the first of two columns of names holds the first names: by capitals or, failing those, by the names themselves. */
export function areSwapped(left: Column, right: Column): boolean {
  const [byCapitals, byNames] = [capitals(right) - capitals(left), firstNames(left) - firstNames(right)];
  if (byCapitals > 0.5) return byNames >= 0;
  return byCapitals > -0.5 && byNames > 0.25;
}

/** Whether a column holds a last and a first name in each cell. */
export function holdsBothNames(column: Column): boolean {
  const isTwoNames = (value: string) => {
    const parts = nameParts(bareName(value));
    return parts.length > 1 && parts.some(isKnownFirstName);
  };
  return column.holds('fullName') || (column.holds('name', 'fullName', 'text') && column.share(isTwoNames) > 0.4);
}

/** Says in which order a column of whole names has them. Capitals make that needless. */
export function takeWholeNames(column: Column, guess: ColumnGuess): void {
  const plain = column.values.map(bareName).filter((name) => !splitByCapitals(name));
  const words = plain
    .map((name) => (name.includes(',') ? name.split(/ ?, ?/) : nameParts(name)))
    .filter(({ length }) => length > 1);
  const lead = words.reduce(
    (sum, parts) => sum + Number(isKnownFirstName(parts[0] ?? '')) - Number(isKnownFirstName(parts.at(-1) ?? '')),
    0,
  );
  const { field, rank } = column.heading;
  const stated =
    field === 'firstNameFirst' || (field === 'fullName' && !rank && /prenom/.test(fold(column.title)))
      ? field
      : undefined;
  const seen = lead > 0 ? 'firstNameFirst' : 'fullName';
  const isPlain = plain.length > column.values.length / 2;
  const isUnknown = stated
    ? seen !== stated && Math.abs(lead) > words.length / 2
    : !lead && plain.some((name) => /^[^,]* [^,]*$/.test(name));
  if (isPlain && isUnknown) {
    const message = `Dans la colonne ${String(column)}, rien ne dit sûrement si le nom précède le prénom.`;
    guess.doubts.push({ fields: NAME_FIELDS, message, proposal: { [seen]: column.index } });
  } else if (stated || isPlain) guess.columns[stated ?? seen] = column.index;
  else
    guess.columns[
      column.share((name) => !isInCapitals(nameParts(bareName(name))[0] ?? '')) > 0.5 ? 'firstNameFirst' : 'fullName'
    ] = column.index;
}

/** Two columns that no heading tells apart. */
export function takeTwoNames(left: Column, right: Column, { columns }: ColumnGuess): void {
  [columns.lastName, columns.firstName] = areSwapped(left, right)
    ? [right.index, left.index]
    : [left.index, right.index];
}
