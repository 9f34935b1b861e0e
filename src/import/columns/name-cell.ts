import { MAX_NAME_LENGTH } from '../../basics';
import { hasLowerCaseWord, isInCapitals, LAST_DASH } from './names';
import { isNoteWord, saysLeft } from './words';

/** A number or a bullet before a name: `12. `, `n° 3 `, `• `. */
const NUMBERING = /^(?:(?:n° ?)?\d{1,3}(?: ?[.)°/:–—-]+ ?| )|[•·▪◦●○■□☐✓→➢►*]+ ?|[>–—-] )(?=\p{L})/iu;
/** A sign such as `*`, or an arrow or a colon with all that follows it. The `;` of `&nbsp;` is not such a sign. */
const NOTE_MARK = / ?(?:[*!†,]|(?<!&#?\w{1,8});)| (?:-?>|→|:)(?: .*)?/y;
const OPENING_BRACKET = / ?[([]/y;
/** Most cells are one word, and this quick test lets them skip the slower ones. */
const ONE_WORD = /^\p{L}[\p{L}\d'’-]*$/u;

/** What a teacher typed in a cell, such as `3. ROY Léa (PAP)`, in its three parts. */
export interface NameCell {
  name: string;
  numbering: string;
  note: string;
}

/** Takes the whole cell as the name. */
export const nameCellAsWritten = (cell: string): NameCell => ({ name: cell, numbering: '', note: '' });

/** Separates a name from the numbering or the bullet before it, and from a note such as `(PAP)` after it. */
export function parseNameCell(cell: string): NameCell {
  const mayBeFormulaError = cell.startsWith('#');
  if (cell.length > MAX_NAME_LENGTH || ONE_WORD.test(cell) || mayBeFormulaError) return nameCellAsWritten(cell);
  const numbering = NUMBERING.exec(cell)?.[0] ?? '';
  const text = cell.slice(numbering.length);
  const name = withoutUnmarkedNote(withoutMarkedNotes(text));
  return { name, numbering, note: text.slice(name.length).trim() };
}

/** The name alone, without its numbering or its note. */
export const nameInCell = (cell: string) => parseNameCell(cell).name;

/** Returns where a match that starts exactly at `start` ends, or -1 if there is none. */
function endOfMatchAt(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/**
 * Removes the brackets and signs at the end of the text: `Roy (PAP) *` gives `Roy`. The text is read backwards, because
 * a single regular expression would try every way to cut a long run of them.
 */
function withoutMarkedNotes(text: string): string {
  const firstLetter = text.search(/\p{L}/u);
  if (firstLetter < 0) return text;
  // From each of these positions, the rest of the text is nothing but notes.
  const noteStarts = new Set([text.length]);
  let hasClosingBracket = false;
  for (let position = text.length - 1; position > firstLetter; position--) {
    if (')]'.includes(text.charAt(position)) && noteStarts.has(position + 1)) hasClosingBracket = true;
    const startsMark = noteStarts.has(endOfMatchAt(NOTE_MARK, text, position));
    const startsBrackets = hasClosingBracket && endOfMatchAt(OPENING_BRACKET, text, position) >= 0;
    if (startsMark || startsBrackets) noteStarts.add(position);
  }
  return text.slice(0, Math.min(...noteStarts));
}

/** Removes a note that has no brackets: `ROY Léa - déléguée` and `ROY Léa PAP` both give `ROY Léa`. */
function withoutUnmarkedNote(text: string): string {
  const [beforeDash = '', afterDash] = text.split(LAST_DASH);
  if (afterDash) return isNoteAfterDash(beforeDash, afterDash) ? beforeDash : text;
  const words = text.split(' ');
  const lastWord = words.pop() ?? '';
  // PAI is also a last name, so `Léa PAI` may be a full name. In `ROY Léa PAI`, it is a note.
  const wordsNeededInName = lastWord.toUpperCase() === 'PAI' ? 2 : 1;
  return words.length >= wordsNeededInName && isNoteWord(lastWord) ? words.join(' ') : text;
}

/** A dash alone does not show a note, because `MARTIN - DURAND` is a name. */
function isNoteAfterDash(before: string, after: string): boolean {
  if (isNoteWord(after) || /\d/.test(after)) return true;
  if (!hasLowerCaseWord(before) && hasLowerCaseWord(after)) return true;
  return saysLeft(after) && !isInCapitals(after);
}
