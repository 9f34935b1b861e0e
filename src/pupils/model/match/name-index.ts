import { groupBy, nameWords, type Names } from '../../../basics';
import { isNamed, isNear, likenessOf, nameKey, sound } from './likeness';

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

/** Finds people by name, without comparing with each of them. */
export class NameIndex<Person extends Names> {
  private byName?: Map<string, Person[]>;
  private byWord?: Map<string, { person: Person }[]>;

  constructor(private readonly people: Person[]) {}

  namesakesOf(names: Names): Person[] {
    if (!this.people.length || !isNamed(names)) return [];
    this.byName ??= groupBy(this.people, nameKey);
    return this.byName.get(nameKey(names)) ?? [];
  }

  /** Namesakes if there are any, and else near names. */
  alike(names: Names): Person[] {
    const namesakes = this.namesakesOf(names);
    if (namesakes.length || !this.people.length) return namesakes;
    const byWord = (this.byWord ??= groupBy(
      this.people.flatMap((person) => [...wordsOf(person)].map((word) => ({ word, person }))),
      ({ word }) => word,
    ));
    const sharing = [...wordsOf(names)]
      .map((word) => byWord.get(word) ?? [])
      .filter(({ length }) => length < COMMON_WORD);
    const people = new Set(sharing.flat().map(({ person }) => person));
    return [...people].filter((person) => isNear(likenessOf(person, names)));
  }
}
