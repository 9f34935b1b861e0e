import { MAX_NAME_LENGTH } from '../../basics';

type Names = [lastName: string, firstName: string];

const PARTICLE = /^(de|du|des|la|le|van|von|der|den|da|dos|di|del|el|al|ben)$/;

/** `McDONALD` and `d’ARC` count, an initial does not. */
export const isInCapitals = (word: string) => /\p{Lu}{2}$/u.test(word.replace(/\P{L}/gu, ''));

/** Splits `LE GOFF Marie Zoé` or `Zoé LE GOFF` by its capitals. Null when they do not show where. */
export function splitByCapitals(fullName: string): Names | null {
  const words = fullName.split(' ');
  const inCapitals = words.map(isInCapitals);
  const [first, last] = [inCapitals.indexOf(true), inCapitals.lastIndexOf(true)];
  if (last < 0) return null;
  if (last < words.length - 1) return [words.slice(0, last + 1).join(' '), words.slice(last + 1).join(' ')];
  if (inCapitals.includes(false, first)) return null;
  let start = first;
  while (PARTICLE.test(words[start - 1] ?? '')) start--;
  return start ? [words.slice(start).join(' '), words.slice(0, start).join(' ')] : null;
}

const NUMBERING = /^(?:(?:n° ?)?\d{1,3}(?: ?[.)°/:–—-]+ ?| )|[•·▪◦●○■□☐✓→➢►*]+ ?|[>–—-] )(?=\p{L})/iu;
const NOTE =
  /(?<=\p{L}.*)(?: ?[([].*[)\]]| (?:[–—-]|-?>|→|:) .*| ?[*!†]+| (?:PAP|PAI|PPS|PPRE|AESH|ULIS|[Dd]élégué(?:e)?|[Rr]edoublante?))$/u;

/** Without numbering, a bullet, or a note such as `(PAP)`. A spreadsheet's error stays whole. */
export function bareName(cell: string): string {
  if (cell.length > MAX_NAME_LENGTH || /^\p{L}[\p{L}\d'’-]*$|^#|^Err ?:/u.test(cell)) return cell;
  return cell
    .replace(NUMBERING, '')
    .replace(NOTE, '')
    .replace(NOTE, '')
    .replace(/ ?[,;]$/, '');
}

/** A name's words, each particle with the word that it belongs to. */
export function nameParts(fullName: string): string[] {
  return fullName.split(' ').reduceRight<string[]>((parts, word) => {
    const [next, ...rest] = parts;
    return next && PARTICLE.test(word.toLowerCase()) ? [`${word} ${next}`, ...rest] : [word, ...parts];
  }, []);
}

/** By its capitals, else by a comma, else by the order of two words. Null when nothing tells the names apart. */
export function splitFullName(fullName: string, firstNameFirst: boolean): Names | null {
  const inOrder = ([left = '', right = '']: string[]): Names => (firstNameFirst ? [right, left] : [left, right]);
  const [beforeComma = '', afterComma, ...more] = fullName.split(/ ?, ?/);
  if (afterComma && !more.length && !splitByCapitals(beforeComma))
    return isInCapitals(afterComma) && !isInCapitals(beforeComma)
      ? [afterComma, beforeComma]
      : inOrder([beforeComma, afterComma]);
  const words = fullName.split(' ');
  if (words.length === 1) return [fullName, ''];
  const parts = words.length === 2 ? words : nameParts(fullName);
  return splitByCapitals(fullName) ?? (parts.length === 2 ? inOrder(parts) : null);
}
