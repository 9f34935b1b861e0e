import type { WorkBook, WorkSheet } from '@e965/xlsx';
import { quoted, UnreadableFile, type Issue } from '../issue';
import { MAX_COLUMNS } from './limits';
import type { Row, Sheet } from './row';
import { damagedWorkbook, encryptedWorkbook, parseWorkbook, uncompressedZip, xlsRecords } from './workbook-library';
import { prepareOds, scanOds, type Visibility } from './workbook-ods';
import { RowReader } from './workbook-rows';
import { checkXlsSize, checkXlsxSize, isWorksheet } from './workbook-size';
import type { ZippedFile } from './zip';

/** SheetJS reports hidden rows and columns only if it is asked for styles. */
const EXCEL_OPTIONS = { cellStyles: true, cellText: false };
const HIDDEN_ATTRIBUTE = /hidden\s*=\s*["'](1|true)/i;
const WORKSHEET_END = /<\/(\w+:)?worksheet>|<(\w+:)?worksheet[^<>]*\/>/;
const WORKSHEET_END_LENGTH = 2000;
const HYPERLINK_TAG = /<(?:\w+:)?hyperlink\s[^<>]*>/g;
const COLUMN_TAG = /<(?:\w+:)?col\s[^<>]*>/g;
const ISO_DATE_CELL = /(<(?=[^<>]* t="d")[^<>]*><(?:\w+:)?v>)(?:(\d{4}-\d\d-\d\d)[^<]*)?/g;
const XLS_SIGNATURE = 'd0cf11e0a1b11ae1';
const ODS_MANIFEST = 'META-INF/manifest.xml';

export async function xlsxSheets(files: ZippedFile[], warnings: Issue[]): Promise<Sheet[]> {
  const parts: Record<string, Buffer> = {};
  const xmlFiles = files.filter((file) => /\.(xml|rels|vml)$/i.test(file.name));
  for (const file of xmlFiles) {
    const bytes = await file.readAll();
    parts[file.name] = isWorksheet(file.name) ? prepareWorksheet(bytes) : bytes;
  }
  checkXlsxSize(parts);
  // Styles are slow to read: in a workbook that declares no fill, SheetJS throws and catches an error at every cell.
  const hidesSomething = Object.values(parts).some((part) => HIDDEN_ATTRIBUTE.test(part.toString('latin1')));
  const book = parseWorkbook(uncompressedZip(parts), { ...EXCEL_OPTIONS, cellStyles: hidesSomething });
  return visibleSheets(book, warnings);
}

/** Refuses or rewrites what SheetJS would read wrongly. */
function prepareWorksheet(bytes: Buffer): Buffer {
  const xml = bytes.toString('latin1');
  // SheetJS takes a truncated sheet for an empty one.
  if (!WORKSHEET_END.test(xml.slice(-WORKSHEET_END_LENGTH))) throw damagedWorkbook();
  // It fills in every cell of a link's range and every column of a column range, however large they are.
  const withoutLinks = xml.replace(HYPERLINK_TAG, '');
  const withinLimits = withoutLinks.replace(COLUMN_TAG, limitColumnRange);
  // It turns an ISO date into a number.
  const prepared = withinLimits.replace(ISO_DATE_CELL, dateCellAsText);
  return prepared === xml ? bytes : Buffer.from(prepared, 'latin1');
}

function limitColumnRange(tag: string): string {
  return tag.replace(/\b(min|max)=["']([^"']*)["']/g, (_match, attribute: string, value: string) => {
    const column = Math.max(1, Math.min(Number(value) || 1, MAX_COLUMNS + 1));
    return `${attribute}="${column}"`;
  });
}

function dateCellAsText(_match: string, openingTags: string, day: string | undefined): string {
  return openingTags.replace(' t="d"', ' t="str"') + (day ?? '');
}

export function xlsSheets(bytes: Buffer, warnings: Issue[]): Sheet[] {
  const hasStream = (name: string) => bytes.includes(`${name}\0`, 0, 'utf16le');
  if (hasStream('EncryptedPackage')) throw encryptedWorkbook();
  if (hasStream('WordDocument') && !hasStream('Workbook')) {
    throw new UnreadableFile(
      'WRONG_FILE',
      'Ce fichier est un document Word (.doc). Copiez la liste dans un tableur, et enregistrez-la au format .xlsx ou CSV.',
    );
  }
  // SheetJS would read the file as text if it lacked the whole signature.
  if (bytes.toString('hex', 0, 8) !== XLS_SIGNATURE) throw damagedWorkbook();
  checkXlsSize(xlsRecords(bytes));
  return visibleSheets(parseWorkbook(bytes, EXCEL_OPTIONS), warnings);
}

export async function odsSheets(files: ZippedFile[], warnings: Issue[]): Promise<Sheet[]> {
  const readPart = async (name: string) => files.find((file) => file.name === name)?.readAll();
  const manifest = await readPart(ODS_MANIFEST);
  if (manifest?.includes('encryption-data')) throw encryptedWorkbook();
  const content = await readPart('content.xml');
  if (!content) throw damagedWorkbook();
  return openDocumentSheets(content, warnings, await readPart('styles.xml'));
}

/** `content` is a whole .fods file, or the content.xml of an .ods. */
export function openDocumentSheets(content: Buffer, warnings: Issue[], styles?: Buffer): Sheet[] {
  const xml = prepareOds(content.toString('latin1'));
  const visibilities = scanOds(xml);
  const archive = uncompressedZip({
    [ODS_MANIFEST]: Buffer.from('<manifest:manifest/>'),
    'content.xml': Buffer.from(xml, 'latin1'),
    'styles.xml': styles ?? Buffer.from('<office:document-styles/>'),
  });
  return visibleSheets(parseWorkbook(archive, {}), warnings, visibilities);
}

/** Returns the sheets that have rows and are not hidden. */
function visibleSheets(book: WorkBook, warnings: Issue[], visibilities: Visibility[] = []): Sheet[] {
  if (!book.SheetNames.length || book.SheetNames.some((name) => !name)) throw damagedWorkbook();
  const reader = new RowReader(Boolean(book.Workbook?.WBProps?.date1904));
  const sheets: Sheet[] = [];
  for (const [index, name] of book.SheetNames.entries()) {
    // SheetJS silently leaves out a sheet that it failed to read.
    const worksheet = book.Sheets[name];
    if (!worksheet) throw damagedWorkbook();
    if ((worksheet['!type'] as string | undefined) === 'chart') continue;
    const visibility = visibilities[index] ?? excelVisibility(book, worksheet, index);
    if (!visibility.isHidden) {
      const rows = reader.rowsOf(worksheet);
      if (rows.length) sheets.push(sheetOf(name, rows, visibility));
    } else if (reader.isFilled(worksheet)) {
      const message = `La feuille ${quoted(name)} est masquée : elle n’a pas été lue.`;
      warnings.push({ line: null, code: 'ASSUMED', message });
    }
  }
  return sheets;
}

function sheetOf(name: string, rows: Row[], { hidesRow, hiddenColumns }: Visibility): Sheet {
  for (const row of rows) {
    if (hidesRow(row.line - 1)) row.hidden = true;
  }
  const width = rows.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  return { name, rows, hiddenColumns: hiddenColumns.filter((column) => column < width) };
}

function excelVisibility(book: WorkBook, sheet: WorkSheet, index: number): Visibility {
  const columns = [...Array(MAX_COLUMNS).keys()];
  return {
    isHidden: Boolean(book.Workbook?.Sheets?.[index]?.Hidden),
    hidesRow: (row) => Boolean(sheet['!rows']?.[row]?.hidden),
    hiddenColumns: columns.filter((column) => sheet['!cols']?.[column]?.hidden),
  };
}
