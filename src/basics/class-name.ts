import { groupBy } from './lists';
import { fold } from './text';

/** Removes what directories put around a class: `0310000Z$1L1`, `cn=3166$2 PMA1,ou=groups,…`. */
export function bareClassName(text: string): string {
  const name = /^cn=(.*?)(?:, ?(?:ou|dc|o)=|$)/i.exec(text)?.[1] ?? text;
  return name.replace(/^(?:[\w-]+|cn=.*)\$/i, '').trim();
}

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

/** `1BTS` is followed by `2BTS`. */
const COUNTS_UPWARDS = /bts|sts|cap|cpge|dcg|dnmade/;

/** 0 for CP, up to 11 for terminale. Undefined where a name shows no level. */
export function levelOf(className: string): number | undefined {
  const name = fold(className);
  const level = COUNTS_UPWARDS.test(name) ? -1 : LEVELS.findIndex((pattern) => pattern.test(name));
  return level < 0 ? undefined : level;
}

/** One list for each level, 6e before 3e, in the order given. Those of no known level come last. */
export function byLevel<Item>(items: Item[], classOf: (item: Item) => string): Item[][] {
  const levels = new Map([...new Set(items.map(classOf))].map((name) => [name, levelOf(name) ?? LEVELS.length]));
  const rows = [...groupBy(items, (item) => levels.get(classOf(item)) ?? 0)];
  return rows.sort(([lower], [higher]) => lower - higher).map(([, row]) => row);
}

/** 1 from 6e to 5e, and -1 the other way. Undefined where a name shows no level. */
export function levelsUp(from: string, to: string): number | undefined {
  const [before, after] = [levelOf(from), levelOf(to)];
  return before === undefined || after === undefined ? undefined : after - before;
}

/** How many years down from one class to the other: 3 from 3e to 6e, and 0 where a name shows no level. */
export function yearsDown(from: string, to: string): number {
  return from === to ? 0 : Math.max(0, levelsUp(to, from) ?? 0);
}

const ORDINALS = ['premiere', 'seconde', 'troisieme', 'quatrieme', 'cinquieme', 'sixieme'];

/** What may follow a level's digit. Each fits in `classKey`'s pattern, and leaves `4 Renoir` and `1ES` whole. */
const ORDINAL_ENDINGS = [
  / ?(?:ieme|eme|iere|ere|nde)(?: |$|(?=\d|[a-z]\d*$))/,
  /(?:e|re|nd|de) /,
  /(?<=[3-6])e(?=\d|[a-z]\d*$)/,
  /(?<=1)re(?=\d|[a-z]\d*$)/,
  /(?<=2)(?:de|nd)(?=\d|[a-z]\d*$)/,
];
const LEVEL = new RegExp(`^([1-6])(?:${ORDINAL_ENDINGS.map(({ source }) => source).join('|')}| |(?=[a-z]))`);

/** Equal for `4eC`, `4 C`, `4ème C` and `Quatrième C`: the same level, and the same letters and digits after it. */
export function classKey(name: string): string {
  const spaced = fold(name.replace(/(?<=^\d ?(?:e|[eè]me|[eè]re|nde))(?=\p{Lu})/u, ' '));
  const plain = spaced.replace(/^[a-z]+/, (word) => String(ORDINALS.indexOf(word) + 1 || word));
  // A space counts only between digits: `6 1` is not `61`. A name of signs alone has no other spelling.
  return plain.replace(LEVEL, '$1 ').replace(/(?<!\d) | (?!\d)/g, '') || name;
}

/**
 * The class that this name is another spelling of, unless it is a class's very name. Files, pages and sign-ins all give
 * it the classes that have pupils, so two classes that a teacher has kept apart stay apart.
 */
export function nearClass(name: string, classNames: string[]): string | undefined {
  if (!name || classNames.includes(name)) return undefined;
  const key = classKey(name);
  return classNames.find((known) => classKey(known) === key);
}
