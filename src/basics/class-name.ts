import { fold } from './text';

/** Removes what directories put around a class: `0310000Z$1L1`, `cn=3166$2 PMA1,ou=groups,…`. */
export function bareClassName(text: string): string {
  const name = /^cn=(.*?)(?:, ?(?:ou|dc|o)=|$)/i.exec(text)?.[1] ?? text;
  return name.replace(/^(?:[\w-]+|cn=.*)\$/i, '').trim();
}

const LEVELS = [
  /^cp/,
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

/** How many years down from one class to the other: 3 from 3e to 6e, and 0 where a name shows no level. */
export function yearsDown(from: string, to: string): number {
  if (from === to) return 0;
  const [before = -1, after = -1] = [from, to].map(fold).map((name) => LEVELS.findIndex((level) => level.test(name)));
  return before < 0 || after < 0 ? 0 : Math.max(0, before - after);
}
