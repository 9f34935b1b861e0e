import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import type { Issue } from '../issue';

/** What Excel writes on Windows, on a Mac and as "CSV (MS-DOS)", and what SIECLE writes. The first wins a tie. */
const LEGACY_ENCODINGS = ['windows-1252', 'macintosh', 'cp850', 'iso-8859-15'];
const SAMPLE_BYTES = 200_000;
const SAMPLE_WORDS = 5000;

// UTF-8 that was opened as Windows-1252 and saved again: "ZoÃ©", "Nâ€™Diaye".
const TRAILING_BYTE = '[\\u0080-\\u00bf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]';
const GARBLED = new RegExp(`[ÂÃÄÅ]${TRAILING_BYTE}|â€${TRAILING_BYTE}|ï»¿`, 'g');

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

function decodeLegacy(bytes: Buffer): DecodedText {
  // Lines pasted from another file may be UTF-8 among the others, so each accented line is decoded by itself.
  const raw = bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '');
  const bytesOf = (text: string) => Buffer.from(text, 'latin1');
  const isPlain = (text: string) => !/[\x80-\xff]/.test(text);
  const legacyWords: string[] = [];
  for (const [word] of raw.matchAll(/[A-Za-z\x80-\xff]{1,200}/g)) {
    if (!isPlain(word) && !isUtf8(bytesOf(word)) && legacyWords.push(word) === SAMPLE_WORDS) break;
  }
  const { encoding, sure } = likeliestEncoding(bytesOf(legacyWords.join(' ')).subarray(0, SAMPLE_BYTES));
  const text = raw.replace(/[^\r\n]+/g, (line) => {
    if (isPlain(line)) return line;
    const lineBytes = bytesOf(line);
    // Legacy letters can form valid UTF-8 by accident, but then not of Latin letters or punctuation.
    const isLatinUtf8 = isUtf8(lineBytes) && /[\xc2-\xc5\xe2]|\xcc[\x80-\xa7]/.test(line);
    return isLatinUtf8 ? lineBytes.toString() : iconv.decode(lineBytes, encoding);
  });
  const message = `Le codage de ce fichier est incertain ; il a été lu en ${encoding}. Si des accents sont faux, enregistrez-le au format « CSV UTF-8 ».`;
  return { text, warnings: sure ? [] : [{ line: null, code: 'ASSUMED', message }] };
}

function likeliestEncoding(sample: Buffer): { encoding: string; sure: boolean } {
  const readings = LEGACY_ENCODINGS.map((encoding) => {
    const text = iconv.decode(sample, encoding);
    return { encoding, text, score: plausibility(text) };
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
  if (/é/i.test(character)) return 4;
  return /[èëïçêôîâœü]/i.test(character) ? 3 : 1;
}

function mendGarbledAccents({ text, warnings }: DecodedText): DecodedText {
  const mended = text.replace(GARBLED, (garbled) => {
    const bytes = Array.from(garbled, (character) =>
      character <= '\u00ff' ? character.charCodeAt(0) : (iconv.encode(character, 'windows-1252')[0] ?? 0),
    );
    return Buffer.from(bytes).toString();
  });
  if (mended === text) return { text, warnings };
  const message = 'Des accents abîmés par un tableur (« Ã© » pour « é ») ont été rétablis. Vérifiez les noms.';
  return { text: mended.replace(/^\ufeff/, ''), warnings: [...warnings, { line: null, code: 'MENDED', message }] };
}
