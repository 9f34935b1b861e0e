import { distance } from 'fastest-levenshtein';
import type { Names } from './names';
import { fold } from './text';

const PARTICLES = new Set('d de du des l la le les van von der den da dos di del el al ben ait'.split(' '));

/** The words of a name, particles aside. */
export function nameWords(name: string): string[] {
  const words = fold(name).split(' ');
  const telling = words.filter((word) => !PARTICLES.has(word));
  return telling.length ? telling : words;
}

const joined = (name: string) => fold(name).replaceAll(' ', '');
const sortedLetters = (word: string) => Array.from(word).sort().join('');

/** Equal for Mathéo and Matteo, or Sara and Sarah. */
const sound = (word: string) =>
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

/** False for a correction, a compound name, swapped columns, or a name cut in another place. */
export function isAnotherChild(left: Names, right: Names): boolean {
  if (left.lastName === right.lastName && left.firstName === right.firstName) return false;
  if (joined(left.lastName + left.firstName) === joined(right.lastName + right.firstName)) return false;
  return !eitherWay(left, right, sameFirstName);
}

/** Close enough to ask whether they are one child. Some pairs are both near and another child's. */
export function isNearName(left: Names, right: Names): boolean {
  return !isAnotherChild(left, right) || eitherWay(left, right, (one, other) => isSlip(joined(one), joined(other)));
}
