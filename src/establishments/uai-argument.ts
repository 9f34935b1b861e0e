import { InvalidArgumentError } from 'commander';
import { hasUaiShape, isUai, normaliseUai } from '../basics';

export function uaiArgument(value: string): string {
  const uai = normaliseUai(value);
  if (isUai(uai)) return uai;
  if (hasUaiShape(uai)) throw new InvalidArgumentError('The check letter of this UAI does not match its digits.');
  throw new InvalidArgumentError('A UAI is seven digits and a letter.');
}
