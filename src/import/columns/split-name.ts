import { isKnownFirstName } from './first-names';
import { isInCapitals, isParticle, LAST_DASH, nameParts } from './names';

interface SplitName {
  lastName: string;
  firstName: string;
}

export interface NameSplit extends SplitName {
  /** False if the split is only a proposal, which a person must confirm. */
  isSure: boolean;
}

/** Splits `LE GOFF Marie Zoé` or `Zoé LE GOFF`. Returns null if capitals do not show where the last name is. */
export function splitByCapitals(fullName: string): SplitName | null {
  const words = fullName.split(' ');
  const inCapitals = words.map(isInCapitals);
  const capitalsEnd = inCapitals.lastIndexOf(true) + 1;
  if (capitalsEnd === 0) return null;
  if (capitalsEnd < words.length) {
    return { lastName: words.slice(0, capitalsEnd).join(' '), firstName: words.slice(capitalsEnd).join(' ') };
  }

  // The capitals come last, so the first name comes first.
  let start = inCapitals.indexOf(true);
  if (words.slice(start).some(isOrdinaryWord)) return null;
  // The last name takes the particles before it, as in `Zoé de VILLIERS`. `Ben` is more likely a first name.
  while (isParticle(words[start - 1] ?? '') && words[start - 1] !== 'Ben') start--;
  if (start === 0) return null;
  return { lastName: words.slice(start).join(' '), firstName: words.slice(0, start).join(' ') };
}

const isOrdinaryWord = (word: string) => !isInCapitals(word) && /\p{Ll}/u.test(word) && !isParticle(word);

/** Splits a cell that holds both names: at a comma or a dash, or else by capitals, or else by word order. */
export function splitFullName(fullName: string, firstNameFirst: boolean): NameSplit {
  return (
    splitAtPunctuation(fullName, firstNameFirst) ??
    splitAtCapitals(fullName) ??
    splitByWordOrder(fullName, firstNameFirst)
  );
}

function splitInOrder(left: string, right: string, firstNameFirst: boolean, isSure: boolean): NameSplit {
  return firstNameFirst ? { lastName: right, firstName: left, isSure } : { lastName: left, firstName: right, isSure };
}

function splitAtPunctuation(fullName: string, firstNameFirst: boolean): NameSplit | null {
  const hasComma = fullName.includes(',');
  const [left = '', right, ...more] = fullName.split(hasComma ? / ?, ?/ : LAST_DASH);
  if (!right || more.length) return null;
  // In `MARTIN - DURAND Ana` and `ROY Zoé, Marie`, the punctuation is within one of the names.
  if (splitByCapitals(left) || splitByCapitals(right)) return null;
  // If only one side is in capitals, it is the last name, whatever order the column has.
  if (isInCapitals(left) !== isInCapitals(right)) return splitInOrder(left, right, isInCapitals(right), true);
  const hasOneWordEachSide = !left.includes(' ') && !right.includes(' ');
  return splitInOrder(left, right, firstNameFirst, hasComma || hasOneWordEachSide);
}

/**
 * A single letter between the names may be an initial, or part of a last name that has lost its apostrophe, as in
 * `LE FLOC H Erwan` and `Awa M BAYE`. The second reading is proposed.
 */
function splitAtCapitals(fullName: string): NameSplit | null {
  const split = splitByCapitals(fullName);
  if (!split) return null;
  const { lastName, firstName } = split;
  if (fullName.startsWith(lastName)) {
    const letter = /^(\p{Lu})(?: |$)/u.exec(firstName)?.[1];
    if (letter) return { lastName: `${lastName} ${letter}`, firstName: firstName.slice(2), isSure: false };
  } else {
    const letter = /(?:^| )(\p{Lu})$/u.exec(firstName)?.[1];
    if (letter) return { lastName: `${letter} ${lastName}`, firstName: firstName.slice(0, -2), isSure: false };
  }
  const withoutDash = firstName.replace(/^[–—-] | [–—-]$/, '');
  return { lastName, firstName: withoutDash, isSure: true };
}

/** The split is sure for two words. With more, the first names are taken to go on as long as they are common ones. */
function splitByWordOrder(fullName: string, firstNameFirst: boolean): NameSplit {
  const words = fullName.split(' ');
  // In `Ben Roy`, Ben is a name of its own and not a particle.
  const isBenAndOneWord = words.length === 2 && words[0]?.toLowerCase() === 'ben';
  const parts = isBenAndOneWord ? words : nameParts(fullName);
  if (parts.length < 2) return { lastName: fullName, firstName: '', isSure: true };

  const fromFirstNameSide = firstNameFirst ? parts : parts.toReversed();
  const knownCount = fromFirstNameSide.findIndex(
    (part, index) => index === parts.length - 1 || !isKnownFirstName(part),
  );
  const firstNameCount = Math.max(1, knownCount);
  const cut = firstNameFirst ? firstNameCount : parts.length - firstNameCount;
  return splitInOrder(parts.slice(0, cut).join(' '), parts.slice(cut).join(' '), firstNameFirst, parts.length === 2);
}
