/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The first item that has each key. */
export function uniqueBy<Item>(items: Item[], keyOf: (item: Item) => unknown): Item[] {
  return [...groupBy(items, keyOf).values()].map(([first]) => first as Item);
}

export const idsOf = <Id>(things: { id: Id }[]) => things.map(({ id }) => id);

/** Like `map`, but each result is made only when it is asked for. */
export function* mapLazily<Item, Result>(items: Iterable<Item>, transform: (item: Item) => Result): Generator<Result> {
  for (const item of items) yield transform(item);
}
