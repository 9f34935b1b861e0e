import { MAX_CELLS, MAX_SHEETS, MAX_WORKBOOK_ROWS, tooManyPupils } from './limits';
import { damagedWorkbook } from './workbook-library';

/** The start of a row, or of a value that is not empty. */
const ROW_OR_VALUE_TAG = /<(?:\w+:)?(?:(row)[\s>]|[vt](?:\s[^<>]*)?(?<!\/)>(?!<))/g;
const SHEET_TAG = /<(?:\w+:)?sheet\s/g;

/** An .xls is a series of records. Each starts with two bytes for its type, then two for the length of its data. */
const XLS_HEADER_BYTES = 4;
const XLS_SHEET_RECORD = 0x85;
const XLS_ENCRYPTION_RECORD = 0x2f;
/** LabelSst, Label, RString, Number, RK and MulRk. The data of each starts with two bytes for its row. */
const XLS_VALUE_RECORDS = new Set([0xfd, 0x204, 0xd6, 0x203, 0x27e, 0xbd]);
const XLS_ROW_BYTES = 2;

/** Counts what a workbook holds, hidden sheets included, so that a huge one is refused before SheetJS parses it. */
export class SizeCounter {
  private sheets = 0;
  private rows = 0;
  private cells = 0;
  private lastRow?: number;

  addSheet(): void {
    this.lastRow = undefined;
    this.sheets++;
    if (this.sheets > MAX_SHEETS) throw tooManyPupils();
  }

  /** Counts filled cells, which must come in the order of their rows. */
  addCells(row: number, cellCount = 1, rowRepeats = 1): void {
    if (row !== this.lastRow) this.rows += rowRepeats;
    this.lastRow = row;
    this.cells += cellCount * rowRepeats;
    if (this.rows > MAX_WORKBOOK_ROWS || this.cells > MAX_CELLS) throw tooManyPupils();
  }
}

export const isWorksheet = (name: string) => /worksheets\/[^/]+\.xml$/i.test(name);

export function checkXlsxSize(parts: Record<string, Buffer>): void {
  const size = new SizeCounter();
  let row = 0;
  for (const [name, bytes] of Object.entries(parts)) {
    if (!isWorksheet(name)) continue;
    size.addSheet();
    for (const [, isRow] of bytes.toString('latin1').matchAll(ROW_OR_VALUE_TAG)) {
      if (isRow) row++;
      else size.addCells(row);
    }
  }
  // SheetJS parses a sheet again each time that the workbook lists it.
  const workbookXml = parts['xl/workbook.xml']?.toString('latin1') ?? '';
  const listedSheets = workbookXml.match(SHEET_TAG) ?? [];
  if (listedSheets.length > Object.keys(parts).length) throw damagedWorkbook();
}

export function checkXlsSize(records: Buffer): void {
  const size = new SizeCounter();
  let offset = 0;
  while (offset + XLS_HEADER_BYTES + XLS_ROW_BYTES <= records.length) {
    const type = records.readUInt16LE(offset);
    const dataLength = records.readUInt16LE(offset + 2);
    const dataStart = offset + XLS_HEADER_BYTES;
    // The records that follow are encrypted, so they cannot be counted.
    if (type === XLS_ENCRYPTION_RECORD) return;
    if (type === XLS_SHEET_RECORD) size.addSheet();
    else if (XLS_VALUE_RECORDS.has(type)) size.addCells(records.readUInt16LE(dataStart));
    offset = dataStart + dataLength;
  }
}
