/** In order of preference: names and classes hold commas more often than semicolons, and never tabs. */
const SEPARATORS = ['\t', ';', ',', '|'];
/** These also occur inside cells, so they count for less. */
const WEAK_SEPARATORS = [',', '|'];
const WEAK_SEPARATOR_WEIGHT = 0.6;
/** So that one line full of commas cannot outweigh the others. */
const MAX_POINTS_PER_LINE = 3;
const SAMPLE_LENGTH = 100_000;
const SAMPLE_LINES = 500;
const QUOTED_CELL = /(?<=^|[\t;,|]) ?"[^"]*"(?= ?([\t;,|]|$))/g;

export interface Dialect {
  separator: string;
  /** How many cells a typical line has. */
  width: number;
}

/** Picks the separator that splits the most lines into several cells, unless the file has declared its own. */
export function guessDialect(text: string, declaredSeparator?: string): Dialect {
  const lines = sampleLines(text);
  const separators = declaredSeparator ? [declaredSeparator] : SEPARATORS;
  const dialects = separators.map((separator) => {
    const widths = lines.map((line) => line.split(separator).length);
    widths.sort((left, right) => left - right);
    const medianWidth = widths[Math.floor(widths.length / 2)] ?? 1;
    return { separator, width: medianWidth, score: scoreSeparator(separator, widths) };
  });
  return dialects.reduce((best, dialect) => (dialect.score > best.score ? dialect : best));
}

/** The first filled lines. Their quoted cells are emptied, because a separator within quotes separates nothing. */
function sampleLines(text: string): string[] {
  const start = text.trimStart().slice(0, SAMPLE_LENGTH);
  const lines = start.split('\n', SAMPLE_LINES).filter((line) => line.trim());
  return lines.map((line) => line.replace(QUOTED_CELL, ''));
}

/** `widths` is the number of cells that the separator gives each line. */
function scoreSeparator(separator: string, widths: number[]): number {
  const points = widths.reduce((sum, width) => sum + Math.min(width - 1, MAX_POINTS_PER_LINE), 0);
  if (!WEAK_SEPARATORS.includes(separator)) return points;
  // A comma in a name or two does not make columns.
  const splitLineCount = widths.filter((width) => width > 1).length;
  const isRare = splitLineCount <= widths.length / 2 && widths.every((width) => width < 3);
  return isRare ? 0 : WEAK_SEPARATOR_WEIGHT * points;
}
