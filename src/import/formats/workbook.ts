import type { CellObject, WorkBook, WorkSheet } from '@e965/xlsx';
import { quoted, UnreadableFile, type Issue } from '../issue';
import type { Row } from './delimited';
import { fileTooLarge, MAX_BYTES, MAX_CELLS, MAX_COLUMNS, MAX_ROWS, tooManyColumns, tooManyPupils } from './limits';
import { shownCell } from './workbook-cells';
import { checkXlsSize, checkXlsxSize, isWorksheet } from './workbook-census';
import { damagedWorkbook, encryptedWorkbook, parseWorkbook, repacked, xlsRecords } from './workbook-library';
import { surveyOds, tidyOds, type Visibility } from './workbook-ods';
import type { ZippedFile } from './zip';

export interface Sheet {
  name: string;
  rows: Row[];
  /** Indexes into the cells of a row. */
  hiddenColumns: number[];
}

/** SheetJS reports hidden rows and columns only along with styles. */
const EXCEL = { cellStyles: true, cellText: false };
const HIDES = /hidden\s*=\s*["'](1|true)/i;
const MANIFEST = 'META-INF/manifest.xml';
const ISO_DATE_CELL = /(<(?=[^<>]* t="d")[^<>]*><(?:\w+:)?v>)(?:(\d{4}-\d\d-\d\d)[^<]*)?/g;

export async function xlsxSheets(files: ZippedFile[], warnings: Issue[]): Promise<Sheet[]> {
  const parts: Record<string, Buffer> = {};
  for (const { name, whole } of files.filter((file) => /\.(xml|rels|vml)$/i.test(file.name)))
    parts[name] = isWorksheet(name) ? tidyWorksheet(await whole()) : await whole();
  checkXlsxSize(parts);
  // Styles are costly: in a workbook that declares no fill, SheetJS throws and catches an error at every cell.
  const cellStyles = Object.values(parts).some((part) => HIDES.test(part.toString('latin1')));
  return sheetsOf(parseWorkbook(repacked(parts), { ...EXCEL, cellStyles }), warnings);
}

/** SheetJS takes a cut sheet for an empty one, fills any range of links or columns, and makes ISO dates numbers. */
function tidyWorksheet(bytes: Buffer): Buffer {
  const xml = bytes.toString('latin1');
  if (!/<\/(\w+:)?worksheet>|<(\w+:)?worksheet[^<>]*\/>/.test(xml.slice(-2000))) throw damagedWorkbook();
  const tidy = xml
    .replace(/<(?:\w+:)?hyperlink\s[^<>]*>/g, '')
    .replace(/<(?:\w+:)?col\s[^<>]*>/g, (tag) =>
      tag.replace(/\b(min|max)=["']([^"']*)["']/g, (_match, bound: string, column: string) => {
        return `${bound}="${Math.max(1, Math.min(Number(column) || 1, MAX_COLUMNS + 1))}"`;
      }),
    )
    .replace(
      ISO_DATE_CELL,
      (_match, start: string, day: string | undefined) => start.replace(' t="d"', ' t="str"') + (day ?? ''),
    );
  return tidy === xml ? bytes : Buffer.from(tidy, 'latin1');
}

export function xlsSheets(bytes: Buffer, warnings: Issue[]): Sheet[] {
  const hasStream = (name: string) => bytes.includes(`${name}\0`, 0, 'utf16le');
  if (hasStream('EncryptedPackage')) throw encryptedWorkbook();
  if (hasStream('WordDocument') && !hasStream('Workbook'))
    throw new UnreadableFile(
      'WRONG_FILE',
      'Ce fichier est un document Word (.doc). Copiez la liste dans un tableur, et enregistrez-la au format .xlsx ou CSV.',
    );
  // SheetJS reads as text whatever lacks the whole signature.
  if (bytes.toString('hex', 0, 8) !== 'd0cf11e0a1b11ae1') throw damagedWorkbook();
  checkXlsSize(xlsRecords(bytes));
  return sheetsOf(parseWorkbook(bytes, EXCEL), warnings);
}

export async function odsSheets(files: ZippedFile[], warnings: Issue[]): Promise<Sheet[]> {
  const part = async (name: string) => files.find((file) => file.name === name)?.whole();
  if ((await part(MANIFEST))?.includes('encryption-data')) throw encryptedWorkbook();
  const content = await part('content.xml');
  if (!content) throw damagedWorkbook();
  return openDocumentSheets(content, warnings, await part('styles.xml'));
}

/** `content` is a whole .fods file, or that part of an .ods. */
export function openDocumentSheets(content: Buffer, warnings: Issue[], styles?: Buffer): Sheet[] {
  const xml = tidyOds(content.toString('latin1'));
  const visibilities = surveyOds(xml);
  const archive = repacked({
    [MANIFEST]: Buffer.from('<manifest:manifest/>'),
    'content.xml': Buffer.from(xml, 'latin1'),
    'styles.xml': styles ?? Buffer.from('<office:document-styles/>'),
  });
  return sheetsOf(parseWorkbook(archive, {}), warnings, visibilities);
}

function sheetsOf(book: WorkBook, warnings: Issue[], visibilities: Visibility[] = []): Sheet[] {
  const reader = new RowReader(Boolean(book.Workbook?.WBProps?.date1904));
  if (!book.SheetNames.length || book.SheetNames.some((name) => !name)) throw damagedWorkbook();
  return book.SheetNames.flatMap((name, index) => {
    // SheetJS leaves out, without a word, a sheet that it failed to read.
    const sheet = book.Sheets[name];
    if (!sheet) throw damagedWorkbook();
    if ((sheet['!type'] as string | undefined) === 'chart') return [];
    const { hidden, hidesRow, hiddenColumns } = visibilities[index] ?? excelVisibility(book, sheet, index);
    if (hidden) {
      const message = `La feuille ${quoted(name)} est masquée : elle n’a pas été lue.`;
      if (reader.isFilled(sheet)) warnings.push({ line: null, code: 'ASSUMED', message });
      return [];
    }
    const rows = reader.rowsOf(sheet);
    for (const row of rows) if (hidesRow(row.line - 1)) row.hidden = true;
    const width = rows.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
    return rows.length ? [{ name, rows, hiddenColumns: hiddenColumns.filter((column) => column < width) }] : [];
  });
}

function excelVisibility(book: WorkBook, sheet: WorkSheet, index: number): Visibility {
  return {
    hidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden),
    hidesRow: (row) => Boolean(sheet['!rows']?.[row]?.hidden),
    hiddenColumns: [...Array(MAX_COLUMNS).keys()].filter((column) => sheet['!cols']?.[column]?.hidden),
  };
}

/** By keys, not by length: one cell may sit a million rows down. */
const storedRows = (sheet: WorkSheet) => Object.entries((sheet['!data'] ?? []) as (CellObject | undefined)[][]);

/** Holds all the sheets of a workbook to one budget of rows, cells and text. */
class RowReader {
  private rowCount = 0;
  private cellCount = 0;
  private textLength = 0;

  constructor(private readonly from1904: boolean) {}

  isFilled(sheet: WorkSheet): boolean {
    return storedRows(sheet).some(([, cells]) => Object.values(cells).some((cell) => this.textOf(cell)));
  }

  rowsOf(sheet: WorkSheet): Row[] {
    const rows = new Map<number, Row>();
    for (const [index, stored] of storedRows(sheet)) {
      const row: Row = { line: Number(index) + 1, cells: [] };
      if (!(row.line >= 1)) throw damagedWorkbook();
      if (stored.length > MAX_COLUMNS)
        for (const [column, cell] of Object.entries(stored)) this.put(row, Number(column), this.textOf(cell));
      else stored.forEach((cell, column) => this.put(row, column, this.textOf(cell)));
      if (!row.cells.length) continue;
      if (++this.rowCount > MAX_ROWS) throw tooManyPupils();
      rows.set(row.line - 1, row);
    }
    this.repeatMerged(sheet, rows);
    return [...rows.values()];
  }

  /** A row that holds nothing else stays empty: a tall title, or spare lines under a class, are not pupils. */
  private repeatMerged(sheet: WorkSheet, rows: Map<number, Row>): void {
    const last = [...rows.keys()].at(-1) ?? 0;
    let covered = 0;
    for (const { s: start, e: end } of sheet['!merges'] ?? []) {
      const text = rows.get(start.r)?.cells[start.c];
      for (let index = start.r + 1; text && index <= Math.min(end.r, last); index++) {
        if (++covered > MAX_CELLS) throw tooManyPupils();
        const row = rows.get(index);
        if (row) this.put(row, start.c, text);
      }
    }
  }

  private put({ line, cells }: Row, column: number, text: string): void {
    if (!text) return;
    if (column >= MAX_COLUMNS) throw tooManyColumns(line);
    if ((this.cellCount += Math.max(0, column + 1 - cells.length)) > MAX_CELLS) throw tooManyPupils();
    // A text is stored once, however many cells show it.
    if ((this.textLength += text.length) > MAX_BYTES) throw fileTooLarge();
    while (cells.length < column) cells.push('');
    cells[column] = text;
  }

  private textOf(cell?: CellObject): string {
    const text = cell && cell.t !== 'z' ? shownCell(cell, this.from1904) : '';
    return text.trim() ? text : '';
  }
}
