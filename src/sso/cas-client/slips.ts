import { isXmlReference } from '../../basics';

// Unicode non-characters: XML allows them in a value, and nowhere in its markup.
const [AMPERSAND, LESS_THAN, CONTROL] = ['\ufdd0', '\ufdd1', '\ufdd2'];
const MARK = /[\ufdd0-\ufdd2]/;
const UNESCAPED = /<!\[CDATA\[.*?(?:\]\]>|$)|&(?:#?\w{1,32};)?|<(?=[\s\d=])/gs;
const FORBIDDEN = /(?![\t\n\r])[\p{Cc}\p{Cs}\ufffe\uffff]/gu;

/**
 * Puts a mark in place of each character that a server failed to escape. Unlike a repair, a mark cannot make markup
 * out of what was none, nor one person's login out of another's.
 */
export function markSlips(xml: string): string {
  return xml.replace(FORBIDDEN, CONTROL).replace(UNESCAPED, (found) => {
    if (found === '<') return LESS_THAN;
    if (found.startsWith('<') || isXmlReference(found)) return found;
    return /^&#(\d+|x[\da-f]+);$/i.test(found) ? CONTROL : AMPERSAND + found.slice(1);
  });
}

export const hasSlip = (value: string) => MARK.test(value);

/** A value as the server meant it. Never for a login. */
export function mendSlips(value: string): string {
  if (!hasSlip(value)) return value;
  return value.replaceAll(AMPERSAND, '&').replaceAll(LESS_THAN, '<').replaceAll(CONTROL, ' ').trim();
}
