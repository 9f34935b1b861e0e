import { groupBy } from '../../basics';
import { shortened } from '../../platform';
import type { Issue } from '../issue';

/** Nobody reads more than this, and a file can have tens of thousands. */
const MAX_MESSAGES = 300;
const MAX_RANGES = 100;

/** Consecutive lines: "2 à 5", "7 et 8", or "9" alone. */
function rangeLabel({ first, last }: { first: number; last: number }): string {
  if (first === last) return String(first);
  return last === first + 1 ? `${first} et ${last}` : `${first} à ${last}`;
}

/** Such as "Lignes 2 à 5, 9". */
export function linesLabel(lines: number[]): string {
  if (!lines.length) return '';
  const ranges: { first: number; last: number }[] = [];
  for (const line of new Set(lines)) {
    const previous = ranges.at(-1);
    if (previous?.last === line - 1) previous.last = line;
    else ranges.push({ first: line, last: line });
  }
  const { items, more } = shortened(ranges, MAX_RANGES);
  return `${lines.length > 1 ? 'Lignes' : 'Ligne'} ${items.map(rangeLabel).join(', ')}${more ? ', etc' : ''}`;
}

/** Issues that say the same thing are told once, with all their lines. */
export function issueList(issues: Issue[]) {
  const items = [...groupBy(issues, ({ message }) => message)].map(([message, alike]) => {
    const lines = alike.map(({ line }) => line).filter((line) => line !== null);
    return { message, lines: linesLabel(lines) };
  });
  return shortened(items, MAX_MESSAGES);
}
