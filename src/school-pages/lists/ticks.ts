import type { PageState } from '../../platform';

/** As many ids as an address can carry. */
export const MAX_TICKS_KEPT = 150;

/** The ticks to put back when a page must be shown again: none, if there are too many for its address. */
export const keptTicks = (ids: string[]) => (ids.length > MAX_TICKS_KEPT ? [] : ids);

/** When nearly everyone in a long list is ticked, it is shorter to say who is not. */
export function ticksState(ticked: string[], unticked: string[]): PageState {
  const isNearlyEveryone = ticked.length > MAX_TICKS_KEPT && unticked.length <= MAX_TICKS_KEPT;
  return isNearlyEveryone ? { allTicked: true, unticked } : { ticked: keptTicks(ticked) };
}
