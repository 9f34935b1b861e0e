type Ranges = [first: number, last: number][];

/** The lines that a person leaves out, and those that they take back as pupils. */
export interface LineChoices {
  skip?: Ranges;
  keep?: Ranges;
}

/** From `3, 12-15`; null if the text is anything else. */
export function parseLines(text: string): Ranges | null {
  const items = text
    .replace(/\s+/g, ' ')
    .replace(/ ?[-–à] ?/g, '-')
    .split(/[\s,;]+/)
    .filter(Boolean);
  const ranges = items.map((item): Ranges[number] => {
    const [, first, last = first] = /^(\d{1,7})(?:-(\d{1,7}))?$/.exec(item) ?? [];
    return [Number(first), Number(last)];
  });
  return ranges.every(([first, last]) => first <= last) ? ranges : null;
}

export function choiceFor(line: number, { skip, keep }: LineChoices = {}): 'skip' | 'keep' | undefined {
  const holds = (ranges: Ranges = []) => ranges.some(([first, last]) => first <= line && line <= last);
  if (holds(skip)) return 'skip';
  return holds(keep) ? 'keep' : undefined;
}
