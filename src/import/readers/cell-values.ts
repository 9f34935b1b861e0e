import { bareClassName } from '../../establishments/class-name';
import { isUai, normaliseUai } from '../../establishments/uai';
import { fold } from '../../platform/text';

export const isPupilProfile = (cell: string) =>
  /\b(national (1|elv)|student|etudiante?s?|apprenante?s?)\b|(?<!\bd )\beleves?\b/.test(fold(cell)) &&
  !/parent|responsable/i.test(cell);

export const isAdultProfile = (cell: string) =>
  /\b(national|enseignant|prof|parent|personnel|invite|teacher|relative|guest|tuteur|responsable)/.test(fold(cell));

const SCIENTIFIC = /^\d([.,]\d+)?E[+-]\d+$/i;
const DATE =
  /^(\d{1,2}\/\d{1,2}\/\d{2,4}|\d{4}-\d\d-\d\d|\d{1,2}-(jan|f[ée][vb]|mar|a[vp]r|ma[iy]|jui?[nl]|ao[uû]|aug|sep|oct|nov|d[ée]c)\p{L}{0,2}\.?(-\d+)?)$/iu;
const FORMULA_ERROR = /^#(NOM ?\?|NAME\?|N\/A|REF!|VALEUR!|VALUE!|DIV\/0!|NOMBRE!|NUM!|#{3,})$/;

/** What a spreadsheet made of a cell that was text, if it shows. */
export function spreadsheetDamage(cell: string): string | null {
  if (SCIENTIFIC.test(cell)) return 'un nombre';
  if (DATE.test(cell)) return 'une date';
  return FORMULA_ERROR.test(cell) ? 'une erreur de formule' : null;
}

/** Splits `LE GOFF Marie Zoé` where the capitals end. Null when nothing shows where that is. */
export function splitFullName(fullName: string): [lastName: string, firstName: string] | null {
  const [beforeComma = '', afterComma, ...more] = fullName.split(/ ?, ?/);
  if (afterComma && !more.length) return [beforeComma, afterComma];
  const words = fullName.split(' ');
  const inCapitals = words.map((word) => /\p{Lu}.*\p{Lu}/u.test(word) && !/\p{Ll}\P{Lu}*$/u.test(word));
  const cut = (at: number) => [words.slice(0, at).join(' '), words.slice(at).join(' ')] as [string, string];
  const [first, last] = [inCapitals.indexOf(true), inCapitals.lastIndexOf(true)];
  if (last >= 0 && last < words.length - 1) return cut(last + 1);
  if (first > 0 && !inCapitals.includes(false, first)) return cut(first).reverse() as [string, string];
  return words.length === 2 ? cut(1) : null;
}

export interface ClassInCell {
  name: string;
  /** The school that the class's prefix names, if any. */
  uai: string | null;
}

/** `listed` says that the column may join several classes, as Edifice's `Classes` does. */
export function classesIn(cell: string, listed: boolean): ClassInCell[] {
  const items = listed || cell.includes('$') ? cell.split(/ ?\| ?|, (?!(?:ou|dc|o)=)|[,;](?=\w+\$|cn=)/i) : [cell];
  return items.filter(Boolean).map((item) => {
    const prefix = normaliseUai(/^(?:cn=)?(\w{6,8})\$/i.exec(item)?.[1] ?? '');
    return { name: bareClassName(item), uai: isUai(prefix) ? prefix : null };
  });
}
