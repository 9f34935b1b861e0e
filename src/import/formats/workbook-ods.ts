import { MAX_COLUMNS, tooManyColumns } from './limits';
import { damagedWorkbook } from './workbook-library';
import { SizeCounter } from './workbook-size';

/** What a sheet hides. Rows and columns count from 0. */
export interface Visibility {
  isHidden: boolean;
  hidesRow: (row: number) => boolean;
  hiddenColumns: number[];
}

/** `end` is the first row after the range. */
interface RowRange {
  start: number;
  end: number;
}

const SCANNED_TAG =
  /<(?:\w+:)?(style|table-properties|table|table-column|table-row|(?:covered-)?table-cell)(?=[\s/>])[^<>]*>/g;
/**
 * A comment, a chart or a data link. One that is never closed matches up to the end of the text. If it failed to match,
 * the same long search would start again at each later opening tag.
 */
const NOT_A_SHEET = /<!--.*?(-->|$)|<(draw:object|table:dde-links)(?:\s[^<>]*)?(?<!\/)>.*?(<\/\2>|$)/gs;
const DOCUMENT_END = /<\/(\w+:)?document(-content)?>\s*$/;
const DOCUMENT_END_LENGTH = 1000;
const SELF_CLOSING_ROW = /<(table:table-row)(\s[^<>]*)?\/>/g;
const HUNDREDS_OF_SPACES = /(<text:s\s+text:c=["'])\d{3,}/g;
const HIDDEN_ATTRIBUTE = /:visibility=["'](collapse|filter)/;
const VALUE_ATTRIBUTE = /:value-type=/;

/** Refuses or rewrites what SheetJS would read wrongly. */
export function prepareOds(xml: string): string {
  if (!DOCUMENT_END.test(xml.slice(-DOCUMENT_END_LENGTH))) throw damagedWorkbook();
  // SheetJS takes the data of a chart for a sheet.
  const sheetsOnly = xml.replace(NOT_A_SHEET, (_match, commentEnd?: string, _name?: string, endTag?: string) => {
    if (!commentEnd && !endTag) throw damagedWorkbook();
    return '';
  });
  // It does not count a row that has no end tag.
  const withEndTags = sheetsOnly.replace(SELF_CLOSING_ROW, '<$1$2></$1>');
  // It writes out as many spaces as the file asks for.
  return withEndTags.replace(HUNDREDS_OF_SPACES, (_match, start: string) => `${start}99`);
}

/**
 * Returns what each sheet hides, which SheetJS does not report for OpenDocument. It also refuses a workbook that is too
 * large, because SheetJS copies a repeated cell as many times as the file asks.
 */
export function scanOds(xml: string): Visibility[] {
  const scanner = new OdsScanner();
  for (const match of xml.matchAll(SCANNED_TAG)) {
    const [tag, name] = match;
    const count = repeatCountOf(tag);
    if (count < 1) throw damagedWorkbook();
    if (name === 'style') scanner.startStyle(tag);
    else if (name === 'table-properties') scanner.addStyleProperties(tag);
    else if (name === 'table') scanner.startSheet(tag);
    else if (name === 'table-column') scanner.addColumns(tag, count);
    else if (name === 'table-row') scanner.startRows(tag, count);
    else if (!isEmptyCell(xml, tag, match.index)) scanner.addCells(count);
  }
  return scanner.sheets;
}

/** One tag can stand for many identical rows, columns or cells. */
function repeatCountOf(tag: string): number {
  const written = /-repeated=["']\+?([^"']*)/.exec(tag)?.[1];
  return Number(written) || 1;
}

function isEmptyCell(xml: string, tag: string, tagStart: number): boolean {
  if (tag.endsWith('/>')) return true;
  return !VALUE_ATTRIBUTE.test(tag) && xml.startsWith('</', tagStart + tag.length);
}

class OdsScanner {
  readonly sheets: Visibility[] = [];
  private readonly size = new SizeCounter();
  private readonly hiddenStyles = new Set<string | undefined>();
  private currentStyle = '';
  // The remaining fields are about the current sheet.
  private hiddenRows: RowRange[] = [];
  private hiddenColumns: number[] = [];
  private columnCount = 0;
  private rowCount = 0;
  private currentRowRepeats = 1;

  startStyle(tag: string): void {
    this.currentStyle = /:name=["']([^"']*)/.exec(tag)?.[1] ?? '';
  }

  addStyleProperties(tag: string): void {
    if (/:display=["']false/.test(tag)) this.hiddenStyles.add(this.currentStyle);
  }

  startSheet(tag: string): void {
    if (tag.endsWith('/>')) return;
    this.size.addSheet();
    this.hiddenRows = [];
    this.hiddenColumns = [];
    this.columnCount = 0;
    this.rowCount = 0;
    const style = /:style-name=["']([^"']*)/.exec(tag)?.[1];
    this.sheets.push({
      isHidden: this.hiddenStyles.has(style),
      hidesRow: rangeTester(this.hiddenRows),
      hiddenColumns: this.hiddenColumns,
    });
  }

  addColumns(tag: string, count: number): void {
    const end = Math.min(this.columnCount + count, MAX_COLUMNS);
    const isHidden = HIDDEN_ATTRIBUTE.test(tag);
    while (this.columnCount < end) {
      if (isHidden) this.hiddenColumns.push(this.columnCount);
      this.columnCount++;
    }
  }

  startRows(tag: string, count: number): void {
    if (HIDDEN_ATTRIBUTE.test(tag)) this.hiddenRows.push({ start: this.rowCount, end: this.rowCount + count });
    this.rowCount += count;
    this.currentRowRepeats = count;
  }

  addCells(count: number): void {
    const firstLine = this.rowCount - this.currentRowRepeats + 1;
    if (count > MAX_COLUMNS) throw tooManyColumns(firstLine);
    this.size.addCells(this.rowCount, count, this.currentRowRepeats);
  }
}

/** Returns a function that says whether a row is in one of the ranges. It must be asked about rows in order. */
function rangeTester(ranges: RowRange[]): (row: number) => boolean {
  let next = 0;
  return (row) => {
    while (row >= (ranges[next]?.end ?? Infinity)) next++;
    return row >= (ranges[next]?.start ?? Infinity);
  };
}
