type Names = [lastName: string, firstName: string];

const PARTICLE = /^(de|du|des|la|le|van|von|der|den|da|dos|di|del|el|al|ben)$/;

/** `McDONALD` and `d’ARC` count, an initial does not. */
const isInCapitals = (word: string) => /\p{Lu}{2}$/u.test(word.replace(/\P{L}/gu, ''));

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

/** `sure` is false when only the order of two words tells them apart. Null when nothing does. */
export function splitFullName(fullName: string, firstNameFirst: boolean): { names: Names; sure: boolean } | null {
  const inOrder = ([left = '', right = '']: string[]): Names => (firstNameFirst ? [right, left] : [left, right]);
  const parts = fullName.split(/ ?, ?/);
  if (parts.length === 2 && parts[1]) return { names: inOrder(parts), sure: true };
  const words = fullName.split(' ');
  if (words.length === 1) return { names: [fullName, ''], sure: true };
  const names = splitByCapitals(fullName);
  if (names) return { names, sure: true };
  return words.length === 2 ? { names: inOrder(words), sure: false } : null;
}
