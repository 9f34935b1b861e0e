import { tidy } from '../../basics';
import { filledCells, type Row } from '../formats/delimited';
import { looksLikeClass, looksLikeLogin } from './cell-kinds';
import { hasFirstName, isKnownFirstName } from './first-names';
import { bareName, isName, isProse, splitByCapitals } from './names';
import { hasCivility, opensRemark } from './words';

// Rows that are about the list, as far as that shows before its columns are known.

/** It begins as a title or a total does, and does not go on as `PAGE Léa` or `TOTAL;Hugo` do. */
export function isRemark(row: Row): boolean {
  const [first = '', second = ''] = filledCells(row);
  if (looksLikeLogin(first) || !opensRemark(first)) return false;
  const name = bareName(first);
  const goesOn = splitByCapitals(name) ?? (isKnownFirstName(name.split(' ').at(-1) ?? '') || isName(bareName(second)));
  return !isName(name) || isProse(name) || !goesOn;
}

/** The class that a line announces for the pupils below it: `6e B`, `Classe : 6B (Mme Roux)`, `Classe;6B`. */
export function classHeadingIn(row: Row): string | null {
  const cells = filledCells(row);
  if (cells.length > 3) return null;
  const [first = '', ...others] = cells.map((cell) =>
    tidy(cell).replace(/^[\s*=#_–—-]+|(?<![\s*=#_:–—-])[\s*=#_:–—-]+$/g, ''),
  );
  const [announced = ''] =
    /^(?:[ée]l[èe]ves de (?:la )?)?(?:classe|division)\b(?: de\b)?[\s:]*|^[ée]l[èe]ves de (?:la )?/i.exec(first) ?? [];
  const [text = '', ...rest] = announced === first ? others : [first.slice(announced.length), ...others];
  const name = text.split(/ ?[(,:]| [–—-] | (?=\d+ [ée]l[èe]ves|Mme|M\. )/)[0] ?? '';
  if (!looksLikeClass(name)) return null;
  const isComment = (cell: string) =>
    hasCivility(cell) || /^\d+$|\d{4}/.test(cell) || (cell.includes(' ') && isRemark({ ...row, cells: [cell] }));
  // `CAP Soizic` may be a pupil.
  const mayBePupil =
    !announced && isName(name) && (hasFirstName(name) || /\p{Ll}/u.test(splitByCapitals(name)?.[1] ?? ''));
  return !mayBePupil && rest.every(isComment) ? name : null;
}

/** Whether the list gives classes otherwise than in a column. A class above the whole list is only its title. */
export const hasClassHeadings = (rows: Row[]) => rows.some((row) => !row.isTitle && classHeadingIn(row));
