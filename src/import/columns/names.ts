import { MAX_NAME_LENGTH } from '../../basics';
import { isKnownFirstName } from './first-names';
import { isNoteWord, saysLeft } from './words';

// What a cell of names is made of.

type Names = [lastName: string, firstName: string];

const PARTICLE = /^(d[aeiu]|de[lnrs]|dos|l[ae]|v[ao]n|vanden?|vander|[ae]l|ben)$/i;
const NUMBERING = /^(?:(?:n° ?)?\d{1,3}(?: ?[.)°/:–—-]+ ?| )|[•·▪◦●○■□☐✓→➢►*]+ ?|[>–—-] )(?=\p{L})/iu;
/** A sign, or an arrow or a colon with all that follows it. The end of `&nbsp;` is none. */
const MARK = / ?(?:[*!†,]|(?<!&#?\w{1,8});)| (?:-?>|→|:)(?: .*)?/y;
const OPENING = / ?[([]/y;
const LAST_DASH = / [–—-] (?!.*? [–—-] )/;
/** A quick test that spares most cells the others. */
const ONE_WORD = /^\p{L}[\p{L}\d'’-]*$/u;

export const isName = (text: string) => /^\p{L}[\p{L}\p{M} '’.,?"-]*$/u.test(text);

/** `McDONALD` and `d’ARC` count, an initial does not. */
export const isInCapitals = (word: string) => /\p{Lu}\P{L}*\p{Lu}\P{L}*$/u.test(word);

/** Whether it has a word in small letters, as a sentence does. */
export const isProse = (text: string) =>
  /(^| )\p{Ll}/u.test(text) && nameParts(text).some((part) => /^\p{Ll}\P{Lu}*$/u.test(part));

export interface NameCell {
  name: string;
  numbering: string;
  note: string;
}

export const asWritten = (name: string): NameCell => ({ name, numbering: '', note: '' });

/** Without the brackets and marks that end it. Read backwards, since one expression would try every way to cut them. */
function withoutNote(text: string): string {
  const endOf = (pattern: RegExp, from: number) => {
    pattern.lastIndex = from;
    return pattern.test(text) ? pattern.lastIndex : -1;
  };
  const firstLetter = text.search(/\p{L}/u);
  const noteStarts = new Set([text.length]);
  let isClosed = false;
  for (let at = text.length - 1; firstLetter >= 0 && at > firstLetter; at--) {
    isClosed ||= ')]'.includes(text.charAt(at)) && noteStarts.has(at + 1);
    if (noteStarts.has(endOf(MARK, at)) || (isClosed && endOf(OPENING, at) >= 0)) noteStarts.add(at);
  }
  return text.slice(0, Math.min(...noteStarts));
}

/** What follows a dash is a note only if it reads as one, since `MARTIN - DURAND` is a name. */
function withoutTail(text: string): string {
  const [head = '', tail] = text.split(LAST_DASH);
  if (tail) {
    const isNote =
      isNoteWord(tail) ||
      /\d/.test(tail) ||
      (!isProse(head) && isProse(tail)) ||
      (saysLeft(tail) && !isInCapitals(tail));
    return isNote ? head : text;
  }
  const words = text.split(' ');
  const last = words.pop() ?? '';
  // `Léa PAI` may be a whole name, and `ROY Léa PAI` is not.
  return words.length > (last.toUpperCase() === 'PAI' ? 1 : 0) && isNoteWord(last) ? words.join(' ') : text;
}

/** Sets apart the numbering or the bullet before a name, and a note such as `(PAP)` after it. */
export function undress(cell: string): NameCell {
  if (cell.length > MAX_NAME_LENGTH || ONE_WORD.test(cell) || cell.startsWith('#')) return asWritten(cell);
  const numbering = NUMBERING.exec(cell)?.[0] ?? '';
  const text = cell.slice(numbering.length);
  const name = withoutTail(withoutNote(text));
  return { name, numbering, note: text.slice(name.length).trim() };
}

export const bareName = (cell: string) => undress(cell).name;

/** A name's words, each particle with the word that it belongs to. */
export function nameParts(fullName: string): string[] {
  const parts: string[] = [];
  for (const word of fullName.split(' ').reverse())
    parts.push(parts.at(-1) && PARTICLE.test(word) ? `${word} ${parts.pop() ?? ''}` : word);
  return parts.reverse();
}

/** Splits `LE GOFF Marie Zoé` or `Zoé LE GOFF` by its capitals. Null when they do not show where. */
export function splitByCapitals(fullName: string): Names | null {
  const words = fullName.split(' ');
  const inCapitals = words.map(isInCapitals);
  const end = inCapitals.lastIndexOf(true) + 1;
  if (!end) return null;
  if (end < words.length) return [words.slice(0, end).join(' '), words.slice(end).join(' ')];
  let start = inCapitals.indexOf(true);
  if (words.slice(start).some((word) => !isInCapitals(word) && /\p{Ll}/u.test(word) && !PARTICLE.test(word)))
    return null;
  while (PARTICLE.test(words[start - 1] ?? '') && words[start - 1] !== 'Ben') start--;
  return start ? [words.slice(start).join(' '), words.slice(0, start).join(' ')] : null;
}

/** By a comma or a dash, else by capitals, else by the order of two words. Anything else is a proposal. */
export function splitFullName(fullName: string, firstNameFirst: boolean): { names: Names; isSure: boolean } {
  const inOrder = (left = '', right = ''): Names => (firstNameFirst ? [right, left] : [left, right]);
  const [left = '', right, ...more] = fullName.split(fullName.includes(',') ? / ?, ?/ : LAST_DASH);
  // In `MARTIN - DURAND Ana` and `ROY Zoé, Marie`, the sign is within one of the names.
  if (right && !more.length && !splitByCapitals(left) && !splitByCapitals(right)) {
    const byCapitals = isInCapitals(left) !== isInCapitals(right);
    const names: Names = !byCapitals ? inOrder(left, right) : isInCapitals(left) ? [left, right] : [right, left];
    return { names, isSure: byCapitals || fullName.includes(',') || (left + right).split(' ').length === 1 };
  }
  const byCapitals = splitByCapitals(fullName);
  if (byCapitals) {
    const [lastName, firstName] = byCapitals;
    // A lone letter between the names is an initial, or a lost apostrophe: `LE FLOC H Erwan`, `Awa M BAYE`.
    const isAfter = fullName.startsWith(lastName);
    const [, letter] = (isAfter ? /^(\p{Lu})(?: |$)/u : /(?:^| )(\p{Lu})$/u).exec(firstName) ?? [];
    if (!letter) return { names: [lastName, firstName.replace(/^[–—-] | [–—-]$/, '')], isSure: true };
    const names: Names = isAfter
      ? [`${lastName} ${letter}`, firstName.slice(2)]
      : [`${letter} ${lastName}`, firstName.slice(0, -2)];
    return { names, isSure: false };
  }
  const words = fullName.split(' ');
  const parts = words.length === 2 && words[0]?.toLowerCase() === 'ben' ? words : nameParts(fullName);
  if (parts.length < 2) return { names: [fullName, ''], isSure: true };
  // The first names are likely to run as far as they are known.
  const inwards = firstNameFirst ? parts : parts.toReversed();
  const count = Math.max(
    1,
    inwards.findIndex((part, rank) => rank === parts.length - 1 || !isKnownFirstName(part)),
  );
  const cut = firstNameFirst ? count : parts.length - count;
  return { names: inOrder(parts.slice(0, cut).join(' '), parts.slice(cut).join(' ')), isSure: parts.length === 2 };
}
