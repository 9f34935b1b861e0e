/** A word such as `de`, `Le` or `van`, which belongs to the last name that follows it. */
const PARTICLE = /^(d[aeiu]|de[lnrs]|dos|l[ae]|v[ao]n|vanden?|vander|[ae]l|ben)$/i;

/** The last dash that has a space on each side. */
export const LAST_DASH = / [–—-] (?!.*? [–—-] )/;

export const isParticle = (word: string) => PARTICLE.test(word);

/** Whether the text has only the characters that a name can have. */
export const isName = (text: string) => /^\p{L}[\p{L}\p{M} '’.,?"-]*$/u.test(text);

/** `McDONALD` and `d’ARC` count as capitals. A single initial does not. */
export const isInCapitals = (word: string) => /\p{Lu}\P{L}*\p{Lu}\P{L}*$/u.test(word);

export const isInLowerCase = (text: string) => /^\p{Ll}\P{Lu}*$/u.test(text);

/** Whether the text has a word in lower case, as a sentence does. The particle in `Léa de Villiers` does not count. */
export const hasLowerCaseWord = (text: string) => /(^| )\p{Ll}/u.test(text) && nameParts(text).some(isInLowerCase);

/** Splits a name into words, and keeps each particle with the next word: `Le Goff Zoé` gives `Le Goff` and `Zoé`. */
export function nameParts(fullName: string): string[] {
  const partsFromEnd: string[] = [];
  for (const word of fullName.split(' ').reverse()) {
    const nextPart = partsFromEnd.at(-1);
    if (nextPart && isParticle(word)) partsFromEnd[partsFromEnd.length - 1] = `${word} ${nextPart}`;
    else partsFromEnd.push(word);
  }
  return partsFromEnd.reverse();
}
