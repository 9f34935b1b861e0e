import { distance } from 'fastest-levenshtein';
import { fold, nameWords, type Names } from '../../../basics';

/** How alike two children's names are, from the most alike to the least. */
const LIKENESSES = [
  /** They differ only by accents, capitals, spaces or punctuation. */
  'same',
  /** One name, written in two ways: Mathéo and Matteo, Zoé and Zoé Marie, Roy and Roy-Blanc, or swapped columns. */
  'spelling',
  /** One side has no name. */
  'unknown',
  /** The same first name, and family names that are a typo apart or share a word: Dupond and Dupont. */
  'near-family-name',
  /** The same first name, and another family name. */
  'other-family-name',
  /** The same or a near family name, and first names that differ by little: Léa and Léo, Jean and Jean-Baptiste. */
  'near-first-name',
  /** Anything else. */
  'other',
] as const;

export type Likeness = (typeof LIKENESSES)[number];

/** "Le Goff" gives "legoff". */
const compact = (name: string) => fold(name).replaceAll(' ', '');
const sortedLetters = (word: string) => Array.from(word).sort().join('');

/** The h of Théo, Noha and Sarah. It is heard in Ahmed, Mahdi and Kahina. */
const SILENT_H = /(?<![aeiouy])h|h(?=[aeo]|$)/g;
/** As in Sacha and Sasha, but not Chloé. It is written `S`, which no folded name contains. */
const SH_SOUND = /s?ch(?![lnr])|sh/g;
/** As in Yannick, Angélique and Éric, but not Alice. */
const K_SOUND = /ck|qu?|c(?![ei])/g;
const S_BETWEEN_VOWELS = /(?<=[aeiou])s(?=[aeiou])/g;
const DOUBLE_CONSONANT = /([b-df-hj-np-tv-z])\1/g;

/**
 * Gives one text for two spellings of one sound: Mathéo and Matteo, Sara and Sarah, Rémi and Rémy. It never adds or
 * drops a vowel, so a feminine ending always counts: Daniel is not Danielle, and André is not Andrée.
 */
export function soundOf(foldedWord: string): string {
  return foldedWord
    .replaceAll('ph', 'f')
    .replace(SH_SOUND, 'S')
    .replace(SILENT_H, '')
    .replaceAll('y', 'i')
    .replace(K_SOUND, 'k')
    .replace(S_BETWEEN_VOWELS, 'z')
    .replace(DOUBLE_CONSONANT, '$1');
}

/** From this many letters, a word may have two wrong ones and still be a typo. */
const LONG_WORD = 9;

const digitsOf = (word: string) => word.replace(/\D/g, '');

/** A typo is one wrong letter, two swapped letters, or two wrong letters in a long word. Another digit is never one. */
function isTypo(left: string, right: string): boolean {
  if (digitsOf(left) !== digitsOf(right)) return false;
  const edits = distance(left, right);
  if (edits <= 1) return true;
  return edits === 2 && (left.length >= LONG_WORD || sortedLetters(left) === sortedLetters(right));
}

const soundsAlike = (left: string, right: string) => soundOf(compact(left)) === soundOf(compact(right));

/** Whether one name has every word of the other: Roy-Blanc and Roy. */
function includesWords(left: string, right: string): boolean {
  const leftWords = nameWords(left).map(soundOf);
  const rightWords = nameWords(right).map(soundOf);
  if (leftWords.length <= rightWords.length) return leftWords.every((word) => rightWords.includes(word));
  return rightWords.every((word) => leftWords.includes(word));
}

const isSameFamilyName = (left: string, right: string) => soundsAlike(left, right) || includesWords(left, right);

function isNearFamilyName(left: string, right: string): boolean {
  const rightWords = nameWords(right);
  return isTypo(compact(left), compact(right)) || nameWords(left).some((word) => rightWords.includes(word));
}

/** Whether `longer` is `shorter` and further given names: Zoé Marie and Zoé. Jean-Baptiste is a single given name. */
function addsGivenNames(longer: string, shorter: string): boolean {
  const withPlainHyphens = longer.replace(/ *[-‐‑–] */g, '-');
  const givenNames = withPlainHyphens.split(/[ ,]+/);
  for (let count = 1; count < givenNames.length; count++) {
    if (soundsAlike(givenNames.slice(0, count).join(' '), shorter)) return true;
  }
  return false;
}

/**
 * No typo is forgiven in a first name. When Romane Morel leaves, her ENT gives the login `r.morel` to the next Morel
 * with that initial, who may well be Roxane.
 */
function isSameFirstName(left: string, right: string): boolean {
  return soundsAlike(left, right) || addsGivenNames(left, right) || addsGivenNames(right, left);
}

function isNearFirstName(left: string, right: string): boolean {
  const one = compact(left);
  const other = compact(right);
  return isTypo(one, other) || isTypo(soundOf(one), soundOf(other)) || includesWords(left, right);
}

/** Two names have one key exactly when their likeness is `same`. People with one key are *namesakes*. */
export const nameKey = ({ lastName, firstName }: Names) => `${compact(lastName)}|${compact(firstName)}`;

export const isNamed = (names: Names | null): names is Names => !!(names?.lastName || names?.firstName);

const fullName = ({ lastName, firstName }: Names) => `${lastName} ${firstName}`.trim();

const hasBothNames = ({ lastName, firstName }: Names) => !!lastName && !!firstName;

const swapped = ({ lastName, firstName }: Names): Names => ({ lastName: firstName, firstName: lastName });

/** A name that comes alone, such as "Zoé", may be either the first name or the family name. */
function likenessToSingleName({ lastName, firstName }: Names, single: string): Likeness {
  if (firstName && isSameFirstName(firstName, single)) return 'spelling';
  if (lastName && soundsAlike(lastName, single)) return 'spelling';
  return 'other';
}

/** Compares family name with family name, and first name with first name. */
function likenessInOrder(left: Names, right: Names): Likeness {
  const isSameFamily = isSameFamilyName(left.lastName, right.lastName);
  const isNearFamily = isSameFamily || isNearFamilyName(left.lastName, right.lastName);
  if (isSameFirstName(left.firstName, right.firstName)) {
    if (isSameFamily) return 'spelling';
    return isNearFamily ? 'near-family-name' : 'other-family-name';
  }
  return isNearFamily && isNearFirstName(left.firstName, right.firstName) ? 'near-first-name' : 'other';
}

/**
 * A file may have its two columns swapped, and nothing tells which side is the wrong one. So both are tried. If either
 * try finds a difference, it may be in the first name, and the result is at best `near-first-name`.
 */
function likenessIfSwapped(left: Names, right: Names): Likeness {
  const tries = [likenessInOrder(left, swapped(right)), likenessInOrder(right, swapped(left))];
  if (tries.every((likeness) => likeness === 'spelling')) return 'spelling';
  return tries.some(isNear) ? 'near-first-name' : 'other';
}

export function likenessOf(left: Names, right: Names): Likeness {
  if (!isNamed(left) || !isNamed(right)) return 'unknown';
  // Nearly every sign-in ends on this line, before any name is folded.
  if (left.lastName === right.lastName && left.firstName === right.firstName) return 'same';
  if (nameKey(left) === nameKey(right)) return 'same';
  // One name, cut in two places: "Le" and "Goff Zoé", or "Le Goff" and "Zoé".
  if (compact(fullName(left)) === compact(fullName(right))) return 'spelling';
  if (!hasBothNames(left)) return likenessToSingleName(right, fullName(left));
  if (!hasBothNames(right)) return likenessToSingleName(left, fullName(right));

  const inOrder = likenessInOrder(left, right);
  return inOrder === 'other' ? likenessIfSwapped(left, right) : inOrder;
}

/** 0 for the same name, and more as names differ. */
export const rankOf = (likeness: Likeness) => LIKENESSES.indexOf(likeness);

/** The likeness of `names` to the closest of the known names. It is `unknown` if no name is known. */
export function closestLikeness(known: Names[], names: Names): Likeness {
  const ranks = known.filter(isNamed).map((one) => rankOf(likenessOf(one, names)));
  return LIKENESSES[Math.min(...ranks)] ?? 'unknown';
}

/** Whether the two are one name, however it is written. */
export const isOneName = (likeness: Likeness) => likeness === 'same' || likeness === 'spelling';

/** Whether two names, under two logins, are alike enough to be one child's. */
export function isNear(likeness: Likeness): boolean {
  return isOneName(likeness) || likeness === 'near-family-name' || likeness === 'near-first-name';
}

export const hasOtherFirstName = (likeness: Likeness) => likeness === 'near-first-name' || likeness === 'other';

/** Whether `names` is one of the known names, however it is written. */
export const isKnownName = (known: Names[], names: Names) => isOneName(closestLikeness(known, names));
