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

/** How many years down from one class to the other: 3 from 3e to 6e, and 0 where a name shows no level. */
export function yearsDown(from: string, to: string): number {
  if (from === to) return 0;
  const [before = -1, after = -1] = [from, to]
    .map(fold)
    .map((name) => (COUNTS_UPWARDS.test(name) ? -1 : LEVELS.findIndex((level) => level.test(name))));
  return before < 0 || after < 0 ? 0 : Math.max(0, before - after);
}

const ORDINALS = ['premiere', 'seconde', 'troisieme', 'quatrieme', 'cinquieme', 'sixieme'];

/** Equal for `4eC`, `4 C`, `4ème C` and `Quatrième C`. */
export function classKey(name: string): string {
  const plain = fold(name).replace(/^[a-z]+/, (word) => String(ORDINALS.indexOf(word) + 1 || word));
  return plain.replace(/^(\d) ?(ieme|eme|ere|nde|re|de|e)(?=.)/, '$1').replaceAll(' ', '');
}

/** The class that this name is another spelling of, unless it is a class's very name. */
export function nearClass(name: string, classNames: string[]): string | undefined {
  return !name || classNames.includes(name)
    ? undefined
    : classNames.find((known) => classKey(known) === classKey(name));
}
