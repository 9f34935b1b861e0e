import { groupBy } from '../group-by';
import { nameWords, type Names } from '../names';
import { likenessOf, nameKey, sound } from './likeness';
import { judge } from './policy';

/** A word that this many pupils share says nothing, and comparing with them all would take too long. */
const COMMON_WORD = 60;

/** Namesakes together. */
export const groupByName = <Named extends Names>(people: Named[]): Named[][] => [...groupBy(people, nameKey).values()];

function wordsOf(names: Names): Set<string> {
  const parts = nameKey(names).split('|');
  const words = [...nameWords(names.lastName), ...nameWords(names.firstName), ...parts];
  // With a slip in each part, two names share no word, but they still start alike.
  return new Set([...words.filter(Boolean).map(sound), parts.map((part) => part.slice(0, 2)).join('|')]);
}

/** Finds by name, among pupils whose own logins no longer come, the ones whom a new login may belong to. */
export class NameIndex<Pupil extends Names> {
  private byName?: Map<string, Pupil[]>;
  private byWord?: Map<string, { pupil: Pupil }[]>;

  constructor(private readonly pupils: Pupil[]) {}

  namesakesOf(names: Names): Pupil[] {
    if (!this.pupils.length || !(names.lastName || names.firstName)) return [];
    return (this.byName ??= groupBy(this.pupils, nameKey)).get(nameKey(names)) ?? [];
  }

  /** Those about whom the policy has a doubt: namesakes if there are any, and else near names. */
  doubtsAbout(names: Names): Pupil[] {
    const namesakes = this.namesakesOf(names);
    if (namesakes.length || !this.pupils.length) return namesakes;
    const byWord = (this.byWord ??= groupBy(
      this.pupils.flatMap((pupil) => [...wordsOf(pupil)].map((word) => ({ word, pupil }))),
      ({ word }) => word,
    ));
    const sharing = [...wordsOf(names)]
      .map((word) => byWord.get(word) ?? [])
      .filter(({ length }) => length < COMMON_WORD);
    return [...new Set(sharing.flat().map(({ pupil }) => pupil))].filter(
      (pupil) => judge({ login: 'replaced', name: likenessOf(pupil, names), lower: false }).verdict === 'doubt',
    );
  }
}
