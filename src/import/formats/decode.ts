import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { Issue } from '../issue';

/** What Excel writes on Windows, on a Mac and as "CSV (MS-DOS)", and what SIECLE writes. The first wins a tie. */
const LEGACY_ENCODINGS = ['windows-1252', 'macintosh', 'cp850', 'iso-8859-15'];
/** These two are rare, and their letters often pass for French by accident. */
const HANDICAPS: Record<string, number> = { cp850: 2, 'iso-8859-15': 1 };
const SAMPLE_BYTES = 200_000;
const SAMPLE_WORDS = 2000;

// Legacy letters can form valid UTF-8 by accident, but then not of Latin letters or punctuation.
const LATIN_UTF8 = /[\xc2-\xc5\xcc][\x80-\xbf]|\xc8[\x98-\x9b]|(?:\xe1[\xb8-\xbb]|\xe2[\x80-\x82]|\xef\xbb)[\x80-\xbf]/;
const UTF8_OR_BYTE = new RegExp(`${LATIN_UTF8.source}|[\\x80-\\xff]`, 'g');

// UTF-8 that was opened as Windows-1252 and saved again: "ZoÃ©", "Nâ€™Diaye".
const TRAILING_BYTE = '[\\u0080-\\u00bf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]';
const GARBLED = new RegExp(
  `Â[\\u0080-\\u00bf]|[ÃÄÅ]${TRAILING_BYTE}|â[€‚„\\u0080]${TRAILING_BYTE}|(?<=Ãƒ)Ë[†œ]|Æ’|ï»¿`,
  'g',
);
/** It happens again each time that the file is opened and saved. */
const MAX_GARBLINGS = 3;

export interface DecodedText {
  text: string;
  warnings: Issue[];
}

export function decodeText(bytes: Buffer): DecodedText {
  const wide = wideEncoding(bytes);
  const decoded =
    wide || isUtf8(bytes) ? { text: iconv.decode(bytes, wide ?? 'utf-8'), warnings: [] } : decodeLegacy(bytes);
  return mendGarbledAccents(decoded);
}

/** UTF-16, by its byte-order mark or else by the zero byte in most of its characters. */
export function wideEncoding(bytes: Buffer): 'utf-16le' | 'utf-16be' | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, 400);
  const mostlyZero = (parity: number) =>
    sample.filter((byte, index) => !byte && index % 2 === parity).length > sample.length / 3;
  if (mostlyZero(0) === mostlyZero(1)) return null;
  return mostlyZero(1) ? 'utf-16le' : 'utf-16be';
}

/** Line by line, so that there are never too many matches at once, and once for each different match. */
function replaceEach(text: string, pattern: RegExp, replacement: (match: string) => string): string {
  if (text.search(pattern) < 0) return text;
  const known = new Map<string, string>();
  const replaced = (match: string) => {
    if (!known.has(match)) known.set(match, replacement(match));
    return known.get(match) ?? match;
  };
  return text.replace(/[^\r\n]+/g, (line) => line.replace(pattern, replaced));
}

/** Text in a legacy encoding, of which any part may be UTF-8: files are pasted together and edited. */
export function decodeMixed(bytes: Buffer, encoding: string): string {
  const raw = bytes.toString('latin1');
  if (!LATIN_UTF8.test(raw)) return iconv.decode(bytes, encoding);
  return replaceEach(raw, UTF8_OR_BYTE, (character) =>
    iconv.decode(Buffer.from(character, 'latin1'), character.length > 1 ? 'utf-8' : encoding),
  );
}

function decodeLegacy(bytes: Buffer): DecodedText {
  const legacyWords: string[] = [];
  for (const [word] of bytes.toString('latin1').matchAll(/[A-Za-z\x80-\xff]{1,200}/g)) {
    if (!/[\x80-\xff]/.test(word)) continue;
    const legacy = word.split(LATIN_UTF8).join('');
    if (/[\x80-\xff]/.test(legacy) && legacyWords.push(legacy) === SAMPLE_WORDS) break;
  }
  const { encoding, sure } = likeliestEncoding(Buffer.from(legacyWords.join(' '), 'latin1').subarray(0, SAMPLE_BYTES));
  const text = decodeMixed(bytes, encoding);
  const message = `Le codage de ce fichier est incertain ; il a été lu en ${encoding}. Si des accents sont faux, enregistrez-le au format « CSV UTF-8 ».`;
  return { text, warnings: sure ? [] : [{ line: null, code: 'ASSUMED', message }] };
}

function likeliestEncoding(sample: Buffer): { encoding: string; sure: boolean } {
  const readings = LEGACY_ENCODINGS.map((encoding) => {
    const text = iconv.decode(sample, encoding);
    return { encoding, text, score: plausibility(text) - (HANDICAPS[encoding] ?? 0) };
  });
  const best = readings.reduce((leader, reading) => (reading.score > leader.score ? reading : leader));
  const sure = readings.every(({ text, score }) => text === best.text || best.score - score >= 2);
  return { encoding: best.encoding, sure };
}

/** How much the non-ASCII characters of a text look like those of French names and labels. */
function plausibility(text: string): number {
  let score = 0;
  for (const { 0: character, index } of text.matchAll(/[\u0080-\uffff]/g)) {
    score += characterScore(character, text.slice(Math.max(0, index - 2), index), text.charAt(index + 1));
  }
  return score;
}

function characterScore(character: string, before: string, after: string): number {
  if (character === '’') {
    const elides = /^\P{L}?\p{L}$/u.test(before) || /\p{Lu}/u.test(after) || (before.endsWith('c') && after === 'h');
    return elides && /\p{L}/u.test(after) ? 3 : 0;
  }
  if (/[\u00a0°«»–]/.test(character)) return /\p{L}$/u.test(before) && /\p{L}/u.test(after) ? -1 : 1;
  if (!/\p{Script=Latin}/u.test(character) || /[ƒªºﬁﬂıðþÐÞ]/.test(character)) return -3;
  const breaksCase = /\p{Lu}/u.test(character)
    ? /\p{Ll}$/u.test(before) || (/\p{L}$/u.test(before) && /\p{Ll}/u.test(after))
    : /\p{Lu}/u.test(after) || /^\p{Lu}{2}$/u.test(before);
  if (breaksCase) return -2;
  // Names start with a capital.
  if (/\p{Ll}/u.test(character) && !/\p{L}$/u.test(before)) return character === 'é' ? 2 : 1;
  if (/é/i.test(character)) return 4;
  if (/[èëïçêôîâœü]/i.test(character)) return 3;
  return /[ñãáíóúäö]/i.test(character) ? 2 : 1;
}

function ungarbled(garbled: string): string {
  const bytes = Array.from(garbled, (character) =>
    character <= '\u00ff' ? character.charCodeAt(0) : (iconv.encode(character, 'windows-1252')[0] ?? 0),
  );
  return Buffer.from(bytes).toString();
}

function mendGarbledAccents({ text, warnings }: DecodedText): DecodedText {
  let mended = text;
  for (let pass = 0; pass < MAX_GARBLINGS; pass++) mended = replaceEach(mended, GARBLED, ungarbled);
  if (mended === text) return { text, warnings };
  const message = 'Des accents abîmés par un tableur (« Ã© » pour « é ») ont été rétablis. Vérifiez les noms.';
  return { text: mended.replace(/^\ufeff/, ''), warnings: [...warnings, { line: null, code: 'MENDED', message }] };
}
