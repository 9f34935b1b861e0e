import { Census, MAX_COLUMNS, tooManyColumns } from './limits';
import { damagedWorkbook } from './workbook-library';

/** What a sheet hides. Rows and columns count from 0. */
export interface Visibility {
  hidden: boolean;
  hidesRow: (row: number) => boolean;
  hiddenColumns: number[];
}

const TAGS =
  /<(?:\w+:)?(style|table-properties|table|table-column|table-row|(?:covered-)?table-cell)(?=[\s/>])[^<>]*>/g;
/** What is never closed matches too, up to the end: failing would start the same search again at each later opening. */
const NOT_SHEETS = /<!--.*?(-->|$)|<(draw:object|table:dde-links)(?:\s[^<>]*)?(?<!\/)>.*?(<\/\2>|$)/gs;
const HIDDEN = /:visibility=["'](collapse|filter)/;
const FILLED = /:value-type=/;

const repeats = (tag: string) => Number(/-repeated=["']\+?([^"']*)/.exec(tag)?.[1]) || 1;

/** Without what SheetJS gets wrong: it takes a chart's data for a sheet, and does not count a row with no end tag. */
export function tidyOds(xml: string): string {
  if (!/<\/(\w+:)?document(-content)?>\s*$/.test(xml.slice(-1000))) throw damagedWorkbook();
  return xml
    .replace(NOT_SHEETS, (_match, commentEnd?: string, _name?: string, endTag?: string) => {
      if (!commentEnd && !endTag) throw damagedWorkbook();
      return '';
    })
    .replace(/<(table:table-row)(\s[^<>]*)?\/>/g, '<$1$2></$1>')
    .replace(/(<text:s\s+text:c=["'])\d{3,}/g, (_match, start: string) => `${start}99`);
}

/** SheetJS reports nothing hidden in OpenDocument, and copies a repeated cell as many times as the file asks. */
export function surveyOds(xml: string): Visibility[] {
  const sheets: Visibility[] = [];
  const census = new Census();
  const hiddenStyles = new Set<string | undefined>();
  let [hiddenRows, hiddenColumns]: [{ start: number; end: number }[], number[]] = [[], []];
  let [style, declaredColumns, rowEnd, height] = ['', 0, 0, 1];
  for (const { 0: tag, 1: name, index } of xml.matchAll(TAGS)) {
    const count = repeats(tag);
    if (count < 1) throw damagedWorkbook();
    if (name === 'style') style = /:name=["']([^"']*)/.exec(tag)?.[1] ?? '';
    else if (name === 'table-properties') {
      if (/:display=["']false/.test(tag)) hiddenStyles.add(style);
    } else if (name === 'table') {
      if (tag.endsWith('/>')) continue;
      census.addSheet();
      [hiddenRows, hiddenColumns, declaredColumns, rowEnd] = [[], [], 0, 0];
      const hidden = hiddenStyles.has(/:style-name=["']([^"']*)/.exec(tag)?.[1]);
      sheets.push({ hidden, hidesRow: within(hiddenRows), hiddenColumns });
    } else if (name === 'table-column') {
      const end = Math.min(declaredColumns + count, MAX_COLUMNS);
      const isHidden = HIDDEN.test(tag);
      for (; declaredColumns < end; declaredColumns++) if (isHidden) hiddenColumns.push(declaredColumns);
    } else if (name === 'table-row') {
      if (HIDDEN.test(tag)) hiddenRows.push({ start: rowEnd, end: rowEnd + count });
      [rowEnd, height] = [rowEnd + count, count];
    } else {
      const isEmpty = tag.endsWith('/>') || (!FILLED.test(tag) && xml.startsWith('</', index + tag.length));
      if (isEmpty) continue;
      if (count > MAX_COLUMNS) throw tooManyColumns(rowEnd - height + 1);
      census.addCells(rowEnd, count, height);
    }
  }
  return sheets;
}

/** Rows must be asked for in order. */
function within(spans: { start: number; end: number }[]): (row: number) => boolean {
  let next = 0;
  return (row) => {
    while (row >= (spans[next]?.end ?? Infinity)) next++;
    return row >= (spans[next]?.start ?? Infinity);
  };
}
