import type { Taught, TaughtKind } from '../../teachers';
import { NO_CLASS } from '../lists/list-query';

/** A class or a group, as a page shows it. It has `mine` if it is one of the teacher's own. */
export function cardOf<Summary extends { id: number; name: string }>(
  kind: TaughtKind,
  summary: Summary,
  taught: Taught[],
) {
  const mine = taught.find((one) => one.kind === kind && one.id === summary.id);
  const query = new URLSearchParams({ [kind]: summary.name || NO_CLASS }).toString();
  return { ...summary, kind, query, mine, isGroup: kind === 'group' };
}
