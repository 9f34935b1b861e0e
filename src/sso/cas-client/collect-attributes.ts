import { childrenNamed, type XmlElement } from '../../basics';
import { addValue, type Attributes } from '../protocol/attributes';

/**
 * Reads the attributes of an `authenticationSuccess`. Servers write them in three ways:
 * - flat: `<nom>Petit</nom>`;
 * - under any wrappers: `<attributes><nom>Petit</nom></attributes>`;
 * - as an `attribute` with a name and values: `<attribute name="nom" value="Petit"/>`.
 */
export function collectAttributes(success: XmlElement): Attributes {
  const attributes: Attributes = new Map();
  // EOLE's reply may have a `nom` in several sections. The person's is in `user`, so that section is read first.
  for (const user of childrenNamed(success, 'user')) addChildren(attributes, user);
  addChildren(attributes, success);
  return attributes;
}

function addChildren(attributes: Attributes, parent: XmlElement): void {
  for (const element of parent.children) {
    const declaredName = declaredNameOf(element);
    if (declaredName) {
      addAttributeElement(attributes, element, declaredName.trim());
    } else if (element.children.length) {
      addChildren(attributes, element);
    } else {
      addValue(attributes, element.name, element.text);
      // Each `structure` inside `structures` is also a value of `structures`.
      if (parent.name === `${element.name}s`) addValue(attributes, parent.name, element.text);
    }
  }
}

/** The name that an `attribute` element gives itself, as `name="…"` or as a child. */
function declaredNameOf(element: XmlElement): string | undefined {
  if (element.name !== 'attribute') return undefined;
  return element.attributes.name ?? childrenNamed(element, 'name')[0]?.text;
}

function addAttributeElement(attributes: Attributes, element: XmlElement, name: string): void {
  addValue(attributes, name, element.attributes.value ?? element.text);
  for (const parent of [element, ...childrenNamed(element, 'values')]) {
    for (const value of childrenNamed(parent, 'value')) addValue(attributes, name, value.text);
  }
}
