import { groupBy, nameWords, type Names } from '../../../basics';
import { isNamed, isNear, likenessOf, nameKey, soundOf } from './likeness';

/** A word that this many people share tells nothing, and comparing a name with all of theirs would take too long. */
const COMMON_WORD = 60;

/** One list for each name, with the people who have exactly that name. */
export const groupByName = <Named extends Names>(people: Named[]): Named[][] => [...groupBy(people, nameKey).values()];

/** The words under which a name is indexed. Two names are compared only if they share one. */
function searchWordsOf(names: Names): Set<string> {
  const compactNames = nameKey(names).split('|');
  const words = [...nameWords(names.lastName), ...nameWords(names.firstName), ...compactNames];
  const sounds = words.filter(Boolean).map(soundOf);
  // "Matrin Camille" and "Martin Camlile" share no word, but both give "ma|ca".
  const beginnings = compactNames.map((name) => name.slice(0, 2)).join('|');
  return new Set([...sounds, beginnings]);
}

function indexByWord<Person extends Names>(people: Person[]): Map<string, Person[]> {
  const byWord = new Map<string, Person[]>();
  for (const person of people) {
    for (const word of searchWordsOf(person)) {
      const sharing = byWord.get(word);
      if (sharing) sharing.push(person);
      else byWord.set(word, [person]);
    }
  }
  return byWord;
}

/** Finds people by name, without comparing the name with each of theirs. Each index is built on its first use. */
export class NameIndex<Person extends Names> {
  private byName?: Map<string, Person[]>;
  private byWord?: Map<string, Person[]>;

  constructor(private readonly people: Person[]) {}

  /** The people who have exactly this name. */
  namesakesOf(names: Names): Person[] {
    if (!this.people.length || !isNamed(names)) return [];
    this.byName ??= groupBy(this.people, nameKey);
    return this.byName.get(nameKey(names)) ?? [];
  }

  /** The people who have exactly this name or, if there are none, those who have a near one. */
  alike(names: Names): Person[] {
    const namesakes = this.namesakesOf(names);
    if (namesakes.length || !this.people.length) return namesakes;

    this.byWord ??= indexByWord(this.people);
    const sharingAWord = new Set<Person>();
    for (const word of searchWordsOf(names)) {
      const sharing = this.byWord.get(word) ?? [];
      if (sharing.length >= COMMON_WORD) continue;
      for (const person of sharing) sharingAWord.add(person);
    }
    return [...sharingAWord].filter((person) => isNear(likenessOf(person, names)));
  }
}
