import { randomInt } from 'node:crypto';
import { fold, type Names } from '../../basics';

const MAX_LETTERS_PER_NAME = 12;

function lettersOf(name: string): string {
  const letters = fold(name).replace(/[^a-z]/g, '');
  return letters.slice(0, MAX_LETTERS_PER_NAME);
}

/** Such as `zoe.legoff47`. The number is random: counting up would tell a school about namesakes in other schools. */
export function suggestLogin({ firstName, lastName }: Names, digits: number): string {
  const number = randomInt(10 ** (digits - 1), 10 ** digits);
  return `${lettersOf(firstName) || 'eleve'}.${lettersOf(lastName) || 'labomep'}${number}`;
}
