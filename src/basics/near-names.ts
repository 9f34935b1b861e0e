import type { EnrolledPupil } from './enrolled-pupil';
import { groupBy } from './group-by';
import { isNearName, nameWords } from './likeness';
import { nameKey, type Names } from './names';

/** A word that this many pupils share says nothing, and comparing with them all would take too long. */
const COMMON_WORD = 60;

const wordsOf = ({ lastName, firstName }: Names) =>
  new Set([...nameWords(lastName), ...nameWords(firstName), ...nameKey({ lastName, firstName }).split('|')]);

/** Returns what finds, among these pupils, those whose name is or is nearly a given one; exact ones if there are any. */
export function nearNameFinder(pupils: EnrolledPupil[]): (names: Names) => EnrolledPupil[] {
  if (!pupils.length) return () => [];
  const byName = groupBy(pupils, nameKey);
  let byWord: Map<string, { pupil: EnrolledPupil }[]> | undefined;
  return (names) => {
    const exact = byName.get(nameKey(names));
    if (exact) return exact;
    const index = (byWord ??= groupBy(
      pupils.flatMap((pupil) => [...wordsOf(pupil)].map((word) => ({ word, pupil }))),
      ({ word }) => word,
    ));
    const sharing = [...wordsOf(names)]
      .map((word) => index.get(word) ?? [])
      .filter(({ length }) => length < COMMON_WORD);
    return [...new Set(sharing.flat().map(({ pupil }) => pupil))].filter((pupil) => isNearName(pupil, names));
  };
}
