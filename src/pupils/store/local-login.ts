import { randomInt } from 'node:crypto';
import { fold } from '../../basics';

const part = (name: string) =>
  fold(name)
    .replace(/[^a-z]/g, '')
    .slice(0, 12);

/** Such as `zoe.legoff47`. The number is random: counting up would tell a school about namesakes in others. */
export function suggestLogin({ firstName, lastName }: { firstName: string; lastName: string }, digits: number): string {
  return `${part(firstName) || 'eleve'}.${part(lastName) || 'labomep'}${randomInt(10 ** (digits - 1), 10 ** digits)}`;
}
