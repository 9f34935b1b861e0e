import type { Response } from 'express';

type Cell = string | number | null;

/** What Excel would turn into a number or a date: `0042`, `3E1`, `6-1`, a long identifier. */
const MANGLED_BY_EXCEL = /^(0\d+|\d{12,}|\d+E\d+|\d+[/-]\d+)$/i;
const STARTS_FORMULA = /^\s*[=+\-@＝＋－＠]/;

function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  let text = cell;
  if (MANGLED_BY_EXCEL.test(cell)) text = `="${cell}"`;
  else if (STARTS_FORMULA.test(cell)) text = `'${cell}`;
  return /[;,"\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** As French Excel opens it: UTF-8 with a byte-order mark, and semicolons. No text can become a formula. */
export function sendCsv(response: Response, fileName: string, rows: Cell[][]): void {
  response.attachment(fileName).send(`\ufeff${rows.map((row) => `${row.map(csvCell).join(';')}\r\n`).join('')}`);
}
