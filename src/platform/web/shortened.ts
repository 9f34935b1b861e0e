/** More than any school has, and few enough for a page to stay light. */
export const MAX_SHOWN = 3000;

/** The start of a long list, and how much of it is left out. */
export const shortened = <Item>(items: Item[], shown = MAX_SHOWN) => ({
  total: items.length,
  items: items.slice(0, shown),
  more: Math.max(0, items.length - shown),
});
