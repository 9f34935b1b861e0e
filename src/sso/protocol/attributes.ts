/** What an ENT sent about someone: for each name, as the ENT spelt it, its values without repeats. */
export type Attributes = Map<string, Set<string>>;

/** A comma separates items, unless it is inside a directory name such as `cn=3A,ou=groups,dc=fr`. */
const ITEM_SEPARATOR = /,(?! ?(?:ou|dc|o)=)/i;

/** Adds a value, trimmed. A blank one is ignored. */
export function addValue(attributes: Attributes, name: string, value: string): void {
  const text = value.trim();
  if (!text) return;
  const values = attributes.get(name) ?? new Set<string>();
  values.add(text);
  attributes.set(name, values);
}

/** The values of the attributes that have these names, in the order of the names. The case of a name is ignored. */
export function valuesOf(attributes: Attributes, names: string[]): string[] {
  const found = new Set<string>();
  for (const wantedName of names) {
    for (const [name, values] of attributes) {
      if (name.toLowerCase() !== wantedName.toLowerCase()) continue;
      for (const value of values) found.add(value);
    }
  }
  return [...found];
}

/** The items of a value that is JSON (`["Teacher"]`, `[{"UAI": …}]`) or a bracketed list (`[a, b]`). */
export function itemsOf(value: string): string[] {
  const isBracketed = /^(\[.*\]|\{.*\})$/s.test(value);
  if (!isBracketed) return [value];
  // With no quote it is a plain list, even if it is valid JSON: JSON would read the class in `[3E1]` as 30.
  if (!value.includes('"')) return itemsOfPlainList(value);
  try {
    return itemsOfJson(JSON.parse(value));
  } catch {
    return itemsOfPlainList(value);
  }
}

function itemsOfJson(json: unknown): string[] {
  const items: unknown[] = Array.isArray(json) ? json : [json];
  // The only objects that are understood are schools, which have a `UAI`.
  const values = items.map((item) => (typeof item === 'object' ? (item as { UAI?: unknown } | null)?.UAI : item));
  return values.filter((value) => typeof value === 'string' || typeof value === 'number').map(String);
}

function itemsOfPlainList(list: string): string[] {
  const items = list.slice(1, -1).split(ITEM_SEPARATOR);
  return items.map((item) => item.trim()).filter(Boolean);
}
