import { isLongerThan, MAX_NAME_LENGTH, tidy, type Names, type PupilDetails } from '../../basics';
import type { FilePupil, ReadOptions } from './parsed-list';

/** What a person typed for a line, tidied as cells are. Undefined if they typed nothing. */
export function correctionOf(line: number, { corrections }: ReadOptions): Partial<PupilDetails> | undefined {
  const typed = corrections?.[line];
  if (!typed) return undefined;
  const correction: Partial<PupilDetails> = {};
  for (const field of ['lastName', 'firstName', 'className'] as const) {
    const value = typed[field];
    if (value !== undefined) correction[field] = tidy(value);
  }
  return Object.keys(correction).length ? correction : undefined;
}

/** A line's names once corrected. Those that it had are kept, so that the same file is recognised next time. */
export function correctedNames(
  written: Names,
  correction: Partial<Names> = {},
): Pick<FilePupil, keyof Names | 'writtenAs'> {
  const { lastName = written.lastName, firstName = written.firstName } = correction;
  const isSame = lastName === written.lastName && firstName === written.firstName;
  const isWorthKeeping =
    written.lastName !== '' && !isLongerThan(written.lastName + written.firstName, MAX_NAME_LENGTH);
  if (isSame || !isWorthKeeping) return { lastName, firstName };
  return { lastName, firstName, writtenAs: { lastName: written.lastName, firstName: written.firstName } };
}

/** What an error needs for a person to correct the line: the cells for the preview, and the option for the command. */
export function correctionOffer(pupil: FilePupil, part: 'name' | 'class'): { cells: PupilDetails; option: string } {
  const option = part === 'name' ? nameOptionFor(pupil) : `--line-class "${pupil.line}=6e A"`;
  return { cells: cellsToCorrect(pupil), option };
}

/** The class of the whole list is left out, so that the line goes on following it. */
export function cellsToCorrect({ lastName, firstName, className, hasListClass }: FilePupil): PupilDetails {
  return { lastName, firstName, className: hasListClass ? '' : className };
}

function nameOptionFor({ line, lastName, firstName }: FilePupil): string {
  const option = `--name "${line}=NOM;Prénom"`;
  return lastName && !firstName ? `${option}, ou --name "${line}=NOM;" s’il n’y a pas de prénom` : option;
}
