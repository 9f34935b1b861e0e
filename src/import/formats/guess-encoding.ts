import iconv from 'iconv-lite';

/** What Excel writes on Windows, on a Mac and as "CSV (MS-DOS)", and what SIECLE writes. The first wins a tie. */
const LEGACY_ENCODINGS = ['windows-1252', 'macintosh', 'cp850', 'iso-8859-15'];
/** These two lose points, because they are rare and their letters often look French by accident. */
const PENALTIES: Record<string, number> = { cp850: 2, 'iso-8859-15': 1 };
/** The guess is sure when it beats every different reading by this many points. */
const SURE_LEAD = 2;

/** The points that one non-ASCII character earns. The likelier it is in a French list, the more it earns. */
const POINTS = {
  acuteE: 4,
  frenchAccent: 3,
  apostrophe: 3,
  neighbouringLanguageAccent: 2,
  acuteEStartingWord: 2,
  possible: 1,
  strayApostrophe: 0,
  punctuationInsideWord: -1,
  wrongCase: -2,
  neverInNames: -3,
};

/** Decodes the sample in each legacy encoding, and picks the one whose result looks most like French. */
export function guessEncoding(sample: Buffer): { encoding: string; isSure: boolean } {
  const readings = LEGACY_ENCODINGS.map((encoding) => {
    const text = iconv.decode(sample, encoding);
    const penalty = PENALTIES[encoding] ?? 0;
    return { encoding, text, score: scoreText(text) - penalty };
  });
  const best = readings.reduce((leader, reading) => (reading.score > leader.score ? reading : leader));
  const isSure = readings.every(({ text, score }) => text === best.text || best.score - score >= SURE_LEAD);
  return { encoding: best.encoding, isSure };
}

function scoreText(text: string): number {
  let score = 0;
  for (const match of text.matchAll(/[\u0080-\uffff]/g)) {
    const before = text.slice(Math.max(0, match.index - 2), match.index);
    const after = text.charAt(match.index + 1);
    score += scoreCharacter(match[0], before, after);
  }
  return score;
}

const endsWithLetter = (text: string) => /\p{L}$/u.test(text);
const isLetter = (character: string) => /\p{L}/u.test(character);
const isCapital = (character: string) => /\p{Lu}/u.test(character);
const isLowerCase = (character: string) => /\p{Ll}/u.test(character);

/** `before` is the two characters that come before this one, and `after` is the one that follows. */
function scoreCharacter(character: string, before: string, after: string): number {
  if (character === '’') return isLikelyApostrophe(before, after) ? POINTS.apostrophe : POINTS.strayApostrophe;
  if (/[\u00a0°«»–]/.test(character)) {
    const isInsideWord = endsWithLetter(before) && isLetter(after);
    return isInsideWord ? POINTS.punctuationInsideWord : POINTS.possible;
  }
  if (!/\p{Script=Latin}/u.test(character) || /[ƒªºﬁﬂıðþÐÞ]/.test(character)) return POINTS.neverInNames;
  if (hasWrongCase(character, before, after)) return POINTS.wrongCase;
  // Names start with a capital, so a lower-case letter earns less at the start of a word.
  if (isLowerCase(character) && !endsWithLetter(before)) {
    return character === 'é' ? POINTS.acuteEStartingWord : POINTS.possible;
  }
  if (/é/i.test(character)) return POINTS.acuteE;
  if (/[èëïçêôîâœü]/i.test(character)) return POINTS.frenchAccent;
  if (/[ñãáíóúäö]/i.test(character)) return POINTS.neighbouringLanguageAccent;
  return POINTS.possible;
}

/** An apostrophe is likely after a single letter (`l’élève`), before a capital, or in a Breton name (`Floc’h`). */
function isLikelyApostrophe(before: string, after: string): boolean {
  if (!isLetter(after)) return false;
  const followsSingleLetter = /^\P{L}?\p{L}$/u.test(before);
  const isBreton = before.endsWith('c') && after === 'h';
  return followsSingleLetter || isCapital(after) || isBreton;
}

/** Whether the letter is a capital among lower-case letters (`ZoÈ`), or the reverse (`ANDRè`). */
function hasWrongCase(letter: string, before: string, after: string): boolean {
  if (isCapital(letter)) return /\p{Ll}$/u.test(before) || (endsWithLetter(before) && isLowerCase(after));
  return isCapital(after) || /^\p{Lu}{2}$/u.test(before);
}
