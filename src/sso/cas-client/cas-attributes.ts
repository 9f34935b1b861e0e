import { childrenNamed, type XmlElement } from '../../basics';

/** Values by attribute name, as the ENT spelt it, each value once. */
export type CasAttributes = Map<string, Set<string>>;

/** Gathers attributes in every style: flat, under wrappers or sections, or as `attribute` with a name and values. */
export function collectAttributes(success: XmlElement): CasAttributes {
  const attributes: CasAttributes = new Map();

  function add(name: string, value: string): void {
    if (value.trim()) attributes.set(name, (attributes.get(name) ?? new Set<string>()).add(value.trim()));
  }

  function addNamedAttribute(element: XmlElement, name: string): void {
    add(name, element.attributes.value ?? element.text);
    for (const parent of [element, ...childrenNamed(element, 'values')]) {
      for (const value of childrenNamed(parent, 'value')) add(name, value.text);
    }
  }

  function visit(parent: XmlElement): void {
    for (const element of parent.children) {
      const name = element.name === 'attribute' && (element.attributes.name ?? childrenNamed(element, 'name')[0]?.text);
      if (name) addNamedAttribute(element, name.trim());
      else if (element.children.length) visit(element);
      else {
        add(element.name, element.text);
        // `structures/structure` is also a list of `structures`.
        if (parent.name === `${element.name}s`) add(parent.name, element.text);
      }
    }
  }

  // In EOLE's reply, other sections may have a `nom` too: the person's comes first.
  childrenNamed(success, 'user').forEach(visit);
  visit(success);
  return attributes;
}

/** The values of the attributes with these names, in the order of the names, whatever their case. */
export function valuesOf(attributes: CasAttributes, names: string[]): string[] {
  const values = new Set<string>();
  for (const wanted of names) {
    for (const [name, held] of attributes)
      if (name.toLowerCase() === wanted.toLowerCase()) for (const value of held) values.add(value);
  }
  return [...values];
}

/** The items of a value that is JSON (`["Teacher"]`, `[{"UAI": …}]`) or a bracketed list (`[a, b]`). */
export function itemsOf(value: string): string[] {
  if (!/^(\[.*\]|\{.*\})$/s.test(value)) return [value];
  // Without a quote it is a plain list, even if it would parse: JSON reads the class in `[3E1]` as 30.
  if (!value.includes('"')) return listItems(value);
  try {
    return [JSON.parse(value) as unknown].flat().flatMap((item) => {
      const text = typeof item === 'object' ? (item as { UAI?: unknown } | null)?.UAI : item;
      return typeof text === 'string' || typeof text === 'number' ? String(text) : [];
    });
  } catch {
    return listItems(value);
  }
}

function listItems(list: string): string[] {
  return list
    .slice(1, -1)
    .split(/,(?! ?(?:ou|dc|o)=)/i)
    .map((item) => item.trim())
    .filter(Boolean);
}
