import { groupBy } from './lists';
import { fold } from './text';

/** Removes what directories put around a class: `0310000Z$1L1`, `cn=3166$2 PMA1,ou=groups,…`. */
export function bareClassName(text: string): string {
  const name = /^cn=(.*?)(?:, ?(?:ou|dc|o)=|$)/i.exec(text)?.[1] ?? text;
  return name.replace(/^(?:[\w-]+|cn=.*)\$/i, '').trim();
}

/** How a class's name starts at each level, from CP to terminale. The patterns are for folded names. */
const LEVELS = [
  /^cp(?!ge)/,
  /^ce ?1/,
  /^ce ?2/,
  /^cm ?1/,
  /^cm ?2/,
  /^(6|sixieme)/,
  /^(5|cinquieme)/,
  /^(4|quatrieme)/,
  /^(3|troisieme)/,
  /^(2|seconde)/,
  /^(1|premiere)/,
  /^t(le|erm| ?g|\b|\d|s)/,
];

/** In these courses the digit is a year, not a level: `1BTS` is followed by `2BTS`, and is not a première. */
const COURSES_NUMBERED_BY_YEAR = /bts|sts|cap|cpge|dcg|dnmade/;

/** 0 for CP, up to 11 for terminale. Undefined where a name shows no level. */
export function levelOf(className: string): number | undefined {
  const name = fold(className);
  if (COURSES_NUMBERED_BY_YEAR.test(name)) return undefined;
  const level = LEVELS.findIndex((pattern) => pattern.test(name));
  return level < 0 ? undefined : level;
}

/** One list for each level, 6e before 3e, in the order given. Those of no known level come last. */
export function byLevel<Item>(items: Item[], classOf: (item: Item) => string): Item[][] {
  const classNames = [...new Set(items.map(classOf))];
  const levels = new Map(classNames.map((name) => [name, levelOf(name) ?? LEVELS.length]));
  const itemsByLevel = [...groupBy(items, (item) => levels.get(classOf(item)) ?? 0)];
  itemsByLevel.sort(([left], [right]) => left - right);
  return itemsByLevel.map(([, itemsOfLevel]) => itemsOfLevel);
}

/** 1 from 6e to 5e, and -1 the other way. Undefined where a name shows no level. */
export function levelsUp(from: string, to: string): number | undefined {
  const before = levelOf(from);
  const after = levelOf(to);
  if (before === undefined || after === undefined) return undefined;
  return after - before;
}

/** How many years down from one class to the other: 3 from 3e to 6e, and 0 where a name shows no level. */
export function yearsDown(from: string, to: string): number {
  return from === to ? 0 : Math.max(0, levelsUp(to, from) ?? 0);
}

const ORDINALS = ['premiere', 'seconde', 'troisieme', 'quatrieme', 'cinquieme', 'sixieme'];

/** What may follow a level's digit, in a folded name. None takes a letter from `4 Renoir` or `1ES`. */
const ORDINAL_ENDINGS = [
  / ?(?:ieme|eme|iere|ere|nde)(?: |$|(?=\d|[a-z]\d*$))/, // 4eme c, 2nde3
  /(?:e|re|nd|de) /, // 4e c, 1re s
  /(?<=[3-6])e(?=\d|[a-z]\d*$)/, // 4ec, 6e1
  /(?<=1)re(?=\d|[a-z]\d*$)/, // 1res
  /(?<=2)(?:de|nd)(?=\d|[a-z]\d*$)/, // 2dea, 2nd3
];
const ANY_ORDINAL_ENDING = ORDINAL_ENDINGS.map(({ source }) => source).join('|');
const LEVEL_WITH_ENDING = new RegExp(`^([1-6])(?:${ANY_ORDINAL_ENDING}| |(?=[a-z]))`);

/** In `4eRenoir`, only the capital shows where the level ends. */
const BETWEEN_LEVEL_AND_CAPITAL = /(?<=^\d ?(?:e|[eè]me|[eè]re|nde))(?=\p{Lu})/u;
/** A space counts only between digits: `6 1` is not `61`. */
const NEEDLESS_SPACES = /(?<!\d) | (?!\d)/g;

/** `4` for `quatrieme`. Any other word stays as it is. */
function ordinalAsDigit(word: string): string {
  const index = ORDINALS.indexOf(word);
  return index < 0 ? word : String(index + 1);
}

/** Equal for `4eC`, `4 C`, `4ème C` and `Quatrième C`: the same level, and the same letters and digits after it. */
export function classKey(name: string): string {
  const folded = fold(name.replace(BETWEEN_LEVEL_AND_CAPITAL, ' '));
  const withDigit = folded.replace(/^[a-z]+/, ordinalAsDigit);
  const withoutEnding = withDigit.replace(LEVEL_WITH_ENDING, '$1 ');
  const key = withoutEnding.replace(NEEDLESS_SPACES, '');
  // A name such as `***` has no letter or digit left, so it is its own key.
  return key || name;
}

/** The classes that have pupils, among which to look for another spelling of a name. */
export class ClassNames {
  private readonly names: Set<string>;
  /** It is built on its first use, since most names are found as they are. */
  private firstByKey?: Map<string, string>;

  constructor(names: Iterable<string>) {
    this.names = new Set(names);
  }

  /**
   * The class of which `name` is another spelling, such as `4e C` for `4ème C`. Undefined if a class has this very
   * name, so that two classes that a teacher has kept apart stay apart.
   */
  otherSpellingOf(name: string): string | undefined {
    if (!name || this.names.has(name)) return undefined;
    // Of several names with one key, a map keeps the last that it is given.
    this.firstByKey ??= new Map([...this.names].reverse().map((known) => [classKey(known), known]));
    return this.firstByKey.get(classKey(name));
  }

  /** Adds a class that is no other spelling of these. */
  add(name: string): void {
    if (this.names.has(name)) return;
    this.names.add(name);
    this.firstByKey?.set(classKey(name), name);
  }
}

/** For one name. To look for many, use `ClassNames`. */
export const findOtherSpelling = (name: string, classNames: string[]) =>
  new ClassNames(classNames).otherSpellingOf(name);
