import { NameIndex, type EnrolledPupil } from '../../basics';
import type { FilePupil } from '../rows/parsed-list';
import type { Progress } from './progress';

/**
 * The pupils whose very name is on one line, while another line has nearly their name and a likelier class. The first
 * may be a newcomer and the second a slip, so neither is taken without asking.
 */
export function contestedAmong(
  stored: EnrolledPupil[],
  lines: FilePupil[],
  progress: () => Progress,
): Set<EnrolledPupil> {
  const [pupils, inFile] = [new NameIndex(stored), new NameIndex(lines)];
  const contested = new Set<EnrolledPupil>();
  for (const line of lines.filter((one) => !pupils.namesakesOf(one).length)) {
    for (const known of pupils.doubtsAbout(line)) {
      const exact = inFile.namesakesOf(known);
      if (exact.length && exact.every((rival) => progress().fit(known, rival) < progress().fit(known, line)))
        contested.add(known);
    }
  }
  return contested;
}
