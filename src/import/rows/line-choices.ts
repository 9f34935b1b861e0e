type LineRange = [first: number, last: number];

/** The lines that a person has chosen to skip, and those that they have chosen to keep as pupils. */
export interface LineChoices {
  skip?: LineRange[];
  keep?: LineRange[];
}

/** Reads a text such as `3, 12-15` or `12 à 15`. Returns null if it is anything else. */
export function parseLines(text: string): LineRange[] | null {
  const withPlainDashes = text.replace(/\s+/g, ' ').replace(/ ?[-–à] ?/g, '-');
  const items = withPlainDashes.split(/[\s,;]+/).filter(Boolean);
  const ranges = items.map(parseRange);
  return ranges.every((range) => range !== null) ? ranges : null;
}

function parseRange(text: string): LineRange | null {
  const match = /^(\d{1,7})(?:-(\d{1,7}))?$/.exec(text);
  if (!match) return null;
  const first = Number(match[1]);
  const last = Number(match[2] ?? first);
  return first <= last ? [first, last] : null;
}

/** If a line is in both lists, it is skipped. */
export function choiceFor(line: number, { skip, keep }: LineChoices = {}): 'skip' | 'keep' | undefined {
  const isIn = (ranges: LineRange[] = []) => ranges.some(([first, last]) => first <= line && line <= last);
  if (isIn(skip)) return 'skip';
  return isIn(keep) ? 'keep' : undefined;
}
