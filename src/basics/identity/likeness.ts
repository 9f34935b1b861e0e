import { distance } from 'fastest-levenshtein';
import { nameWords, type Names } from '../names';
import { fold } from '../text';

/** From the most alike to the least. */
export const LIKENESSES = [
  /** But for accents, capitals, spaces and punctuation. */
  'same',
  /** A slip, a compound name, swapped columns, or a name cut in another place. */
  'spelling',
  /** One side has no name. */
  'unknown',
  /** The same first name, with another family name. */
  'family',
  /** Another first name, but close enough to be a slip: Léa and Léo, Louis and Louise. */
  'lookalike',
  'other',
] as const;

export type Likeness = (typeof LIKENESSES)[number];

const joined = (name: string) => fold(name).replaceAll(' ', '');
const sortedLetters = (word: string) => Array.from(word).sort().join('');

/** Equal for Mathéo and Matteo, or Sara and Sarah. */
export const sound = (word: string) =>
  word
    .replaceAll('ph', 'f')
    .replaceAll('h', '')
    .replaceAll('y', 'i')
    .replace(/qu|k/g, 'c')
    .replaceAll('z', 's')
    .replace(/(\p{L})\1/gu, '$1');

/** One letter wrong, or two swapped; two wrong in a long word. Digits are never a slip. */
function isSlip(left: string, right: string): boolean {
  if (left.replace(/\D/g, '') !== right.replace(/\D/g, '')) return false;
  const edits = distance(left, right);
  return edits <= 1 || (edits === 2 && (left.length >= 9 || sortedLetters(left) === sortedLetters(right)));
}

function sameLastName(left: string, right: string): boolean {
  const [one, other] = [joined(left), joined(right)];
  if (isSlip(one, other) || sound(one) === sound(other)) return true;
  const words = nameWords(right);
  return nameWords(left).some((word) => words.includes(word));
}

/** Stricter, since one letter is all that tells Léa from her brother Léo, or Louis from Louise. */
function sameFirstName(left: string, right: string): boolean {
  const [one, other] = [joined(left), joined(right)];
  if (sound(one) === sound(other)) return true;
  if (
    Math.max(one.length, other.length) >= 6 &&
    one.at(-1) === other.at(-1) &&
    one[0] === other[0] &&
    isSlip(sound(one), sound(other))
  )
    return true;
  const [fewer = [], more = []] = [nameWords(left), nameWords(right)].sort((a, b) => a.length - b.length);
  return fewer.every((word) => more.some((candidate) => sound(candidate) === sound(word)));
}

function eitherWay(left: Names, right: Names, firstNamesFit: (left: string, right: string) => boolean): boolean {
  const fits = (lastName: string, firstName: string) =>
    sameLastName(left.lastName, lastName) && firstNamesFit(left.firstName, firstName);
  return fits(right.lastName, right.firstName) || fits(right.firstName, right.lastName);
}

/** Equal for two names whose likeness is `same`. */
export const nameKey = ({ lastName, firstName }: Names) => `${joined(lastName)}|${joined(firstName)}`;

const wholeName = ({ lastName, firstName }: Names) => `${lastName} ${firstName}`;

export function likenessOf(left: Names, right: Names): Likeness {
  if (![left, right].every(({ lastName, firstName }) => lastName || firstName)) return 'unknown';
  if (left.lastName === right.lastName && left.firstName === right.firstName) return 'same';
  if (nameKey(left) === nameKey(right)) return 'same';
  if (joined(wholeName(left)) === joined(wholeName(right))) return 'spelling';
  // A single name may be either part of a whole one.
  if (![left, right].every(({ lastName, firstName }) => lastName && firstName))
    return sameFirstName(wholeName(left), wholeName(right)) ? 'spelling' : 'other';
  if (eitherWay(left, right, sameFirstName)) return 'spelling';
  if (eitherWay(left, right, (one, other) => isSlip(joined(one), joined(other)))) return 'lookalike';
  return sameFirstName(left.firstName, right.firstName) ? 'family' : 'other';
}
