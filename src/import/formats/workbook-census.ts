import { Census } from './limits';
import { damagedWorkbook } from './workbook-library';

/** The start of a row, or of a value that is not empty. */
const ROW_OR_VALUE = /<(?:\w+:)?(?:(row)[\s>]|[vt](?:\s[^<>]*)?(?<!\/)>(?!<))/g;
const SHEET = /<(?:\w+:)?sheet\s/g;

const XLS = { sheet: 0x85, encrypted: 0x2f, headerBytes: 4 };
/** LabelSst, Label, RString, Number, RK and MulRk, which all begin with their row. */
const XLS_VALUES = new Set([0xfd, 0x204, 0xd6, 0x203, 0x27e, 0xbd]);

export const isWorksheet = (name: string) => /worksheets\/[^/]+\.xml$/i.test(name);

export function checkXlsxSize(parts: Record<string, Buffer>): void {
  const census = new Census();
  let row = 0;
  for (const [name, bytes] of Object.entries(parts)) {
    if (!isWorksheet(name)) continue;
    census.addSheet();
    for (const [, isRow] of bytes.toString('latin1').matchAll(ROW_OR_VALUE)) {
      if (isRow) row++;
      else census.addCells(row);
    }
  }
  // A part is parsed again each time that it is listed.
  const listed = parts['xl/workbook.xml']?.toString('latin1').match(SHEET)?.length ?? 0;
  if (listed > Object.keys(parts).length) throw damagedWorkbook();
}

export function checkXlsSize(records: Buffer): void {
  const census = new Census();
  for (let at = 0; at + XLS.headerBytes + 2 <= records.length; at += XLS.headerBytes + records.readUInt16LE(at + 2)) {
    const type = records.readUInt16LE(at);
    if (type === XLS.encrypted) return;
    if (type === XLS.sheet) census.addSheet();
    else if (XLS_VALUES.has(type)) census.addCells(records.readUInt16LE(at + XLS.headerBytes));
  }
}
