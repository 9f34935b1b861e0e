import { distance } from 'fastest-levenshtein';
import { fold, nameWords, type Names } from '../../../basics';

/** How alike two children's names are, from the most alike to the least. */
const LIKENESSES = [
  /** But for accents, capitals, spaces and punctuation. */
  'same',
  /** One name written otherwise: Mathéo and Matteo, Zoé and Zoé Marie, Roy and Roy-Blanc, or swapped columns. */
  'spelling',
  /** One side has no name. */
  'unknown',
  /** The same first name, and family names a letter apart: Dupond and Dupont. */
  'near-family-name',
  /** The same first name, and another family name. */
  'other-family-name',
  /** One family, and first names that differ by little: Léa and Léo, Romane and Roxane, Jean and Jean-Baptiste. */
  'near-first-name',
  'other',
] as const;

export type Likeness = (typeof LIKENESSES)[number];

const joined = (name: string) => fold(name).replaceAll(' ', '');
const sortedLetters = (word: string) => Array.from(word).sort().join('');

/** Not those of Ahmed and Mahdi, before a consonant, nor that of Kahina, which parts two vowels. */
const SILENT_H = /(?<![aeiouy])h|h(?=[aeo]|$)/g;

/**
 * Equal for two spellings of one sound: Mathéo and Matteo, Sara and Sarah, Rémi and Rémy. Vowels are never added or
 * dropped, so a feminine ending always counts: Daniel is not Danielle, nor André Andrée.
 */
export function sound(word: string): string {
  return word
    .replaceAll('ph', 'f')
    .replace(/s?ch(?![lnr])|sh/g, 'S')
    .replace(SILENT_H, '')
    .replaceAll('y', 'i')
    .replace(/ck|qu?|c(?![ei])/g, 'k')
    .replace(/(?<=[aeiou])s(?=[aeiou])/g, 'z')
    .replace(/([b-df-hj-np-tv-z])\1/g, '$1');
}

/** One letter wrong, or two swapped; two wrong in a long word. Digits are never a slip. */
function isSlip(left: string, right: string): boolean {
  if (left.replace(/\D/g, '') !== right.replace(/\D/g, '')) return false;
  const edits = distance(left, right);
  return edits <= 1 || (edits === 2 && (left.length >= 9 || sortedLetters(left) === sortedLetters(right)));
}

const soundsAlike = (left: string, right: string) => sound(joined(left)) === sound(joined(right));

/** Whether one name has every word of the other. */
function includesWords(left: string, right: string): boolean {
  const [fewer = [], more = []] = [left, right]
    .map((name) => nameWords(name).map(sound))
    .sort((one, other) => one.length - other.length);
  return fewer.every((word) => more.includes(word));
}

const sameFamilyName = (left: string, right: string) => soundsAlike(left, right) || includesWords(left, right);

function nearFamilyName(left: string, right: string): boolean {
  const words = nameWords(right);
  return isSlip(joined(left), joined(right)) || nameWords(left).some((word) => words.includes(word));
}

/** Whether `longer` is `shorter`, then further given names. A hyphen makes one name of two, so it parts nothing. */
function startsWithGivenNames(longer: string, shorter: string): boolean {
  const given = longer.replace(/ *[-‐‑–] */g, '-').split(/[ ,]+/);
  return given.some((_name, rank) => rank > 0 && soundsAlike(given.slice(0, rank).join(' '), shorter));
}

/** Distance has no part in this: `r.morel` is given again precisely to a child with that initial and family name. */
function sameFirstName(left: string, right: string): boolean {
  return soundsAlike(left, right) || startsWithGivenNames(left, right) || startsWithGivenNames(right, left);
}

function nearFirstName(left: string, right: string): boolean {
  const [one, other] = [joined(left), joined(right)];
  return isSlip(one, other) || isSlip(sound(one), sound(other)) || includesWords(left, right);
}

/** Equal for two names whose likeness is `same`. */
export const nameKey = ({ lastName, firstName }: Names) => `${joined(lastName)}|${joined(firstName)}`;

export const isNamed = (names: Names | null): names is Names => !!(names?.lastName || names?.firstName);

const wholeName = ({ lastName, firstName }: Names) => `${lastName} ${firstName}`.trim();

/** A single name may be either part of a whole one. */
function hasSingleName({ lastName, firstName }: Names, single: string): boolean {
  return (!!firstName && sameFirstName(firstName, single)) || (!!lastName && soundsAlike(lastName, single));
}

function likenessInOrder(left: Names, right: Names): Likeness {
  const isOneFamily = sameFamilyName(left.lastName, right.lastName);
  const isNearFamily = isOneFamily || nearFamilyName(left.lastName, right.lastName);
  if (sameFirstName(left.firstName, right.firstName)) {
    if (isOneFamily) return 'spelling';
    return isNearFamily ? 'near-family-name' : 'other-family-name';
  }
  return isNearFamily && nearFirstName(left.firstName, right.firstName) ? 'near-first-name' : 'other';
}

export function likenessOf(left: Names, right: Names): Likeness {
  if (!isNamed(left) || !isNamed(right)) return 'unknown';
  if (left.lastName === right.lastName && left.firstName === right.firstName) return 'same';
  if (nameKey(left) === nameKey(right)) return 'same';
  if (joined(wholeName(left)) === joined(wholeName(right))) return 'spelling';
  if (!left.lastName || !left.firstName) return hasSingleName(right, wholeName(left)) ? 'spelling' : 'other';
  if (!right.lastName || !right.firstName) return hasSingleName(left, wholeName(right)) ? 'spelling' : 'other';

  const inOrder = likenessInOrder(left, right);
  if (inOrder !== 'other') return inOrder;
  // The columns may be swapped. Either way round, both parts must then be the same, or this is only a doubt.
  const swapped = [
    likenessInOrder(left, { lastName: right.firstName, firstName: right.lastName }),
    likenessInOrder(right, { lastName: left.firstName, firstName: left.lastName }),
  ];
  if (swapped.every((likeness) => likeness === 'spelling')) return 'spelling';
  return swapped.some(isNear) ? 'near-first-name' : 'other';
}

/** 0 for the same name, and more as names differ. */
export const rankOf = (likeness: Likeness) => LIKENESSES.indexOf(likeness);

/** The likeness of whichever known name is most like this one. */
export function closest(known: Names[], names: Names): Likeness {
  return LIKENESSES[Math.min(...known.filter(isNamed).map((one) => rankOf(likenessOf(one, names))))] ?? 'unknown';
}

export const isOneName = (likeness: Likeness) => likeness === 'same' || likeness === 'spelling';

/** Alike enough, under two logins, for them to be one child's. */
export function isNear(likeness: Likeness): boolean {
  return isOneName(likeness) || likeness === 'near-family-name' || likeness === 'near-first-name';
}

export const hasOtherFirstName = (likeness: Likeness) => likeness === 'near-first-name' || likeness === 'other';
