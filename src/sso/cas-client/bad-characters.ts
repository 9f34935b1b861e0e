// Some CAS servers forget to escape values, and send `<nom>Tom & Léa</nom>`, which is not XML. Here, a "bad character"
// is such an `&` or `<`, or a control character. Each is replaced by a mark, so that the reply can be parsed.
import { isXmlReference } from '../../basics';

// The marks are Unicode non-characters. XML allows them in a value, but not in markup.
const AMPERSAND_MARK = '\ufdd0';
const LESS_THAN_MARK = '\ufdd1';
const CONTROL_MARK = '\ufdd2';
const ANY_MARK = /[\ufdd0-\ufdd2]/;

/** Matches a whole CDATA section, or an `&` with the reference that it may start, or a `<` that cannot start a tag. */
const MAYBE_UNESCAPED = /<!\[CDATA\[.*?(?:\]\]>|$)|&(?:#?\w{1,32};)?|<(?=[\s\d=])/gs;
const FORBIDDEN_IN_XML = /(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu;
const NUMERIC_REFERENCE = /^&#(\d+|x[\da-f]+);$/i;

/**
 * Marking is safer than repairing. A repair could turn text into markup, or one person's login into another's. A mark
 * cannot, and a login that holds one is refused.
 */
export function markBadCharacters(xml: string): string {
  return xml.replace(FORBIDDEN_IN_XML, CONTROL_MARK).replace(MAYBE_UNESCAPED, markIfUnescaped);
}

function markIfUnescaped(found: string): string {
  if (found === '<') return LESS_THAN_MARK;
  const isCdata = found.startsWith('<');
  if (isCdata || isXmlReference(found)) return found;
  // This is a reference to a character that XML forbids, such as `&#1;`.
  if (NUMERIC_REFERENCE.test(found)) return CONTROL_MARK;
  return AMPERSAND_MARK + found.slice(1);
}

export const hasBadCharacter = (value: string) => ANY_MARK.test(value);

/** The value that the server meant to send, with a space for each control character. Never use it on a login. */
export function restoreBadCharacters(value: string): string {
  if (!hasBadCharacter(value)) return value;
  return value.replaceAll(AMPERSAND_MARK, '&').replaceAll(LESS_THAN_MARK, '<').replaceAll(CONTROL_MARK, ' ').trim();
}
