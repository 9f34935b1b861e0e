import { download, type Content } from './reply';

type Cell = string | number | null;

/** What Excel would turn into a number or a date: `0042`, `3E1`, `6-1`, a long identifier. */
const MANGLED_BY_EXCEL = /^(0\d+|\d{12,}|\d+E\d+|\d+[/-]\d+)$/i;
const STARTS_FORMULA = /^\s*[=+\-@＝＋－＠]/;
const NEEDS_QUOTES = /[;,"\t\r\n]/;
const BYTE_ORDER_MARK = '\ufeff';

/** Written so that Excel shows the text as it is. */
function keptAsText(text: string): string {
  if (MANGLED_BY_EXCEL.test(text)) return `="${text}"`;
  return STARTS_FORMULA.test(text) ? `'${text}` : text;
}

function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const text = keptAsText(cell);
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** As French Excel opens it: UTF-8 with a byte-order mark, and semicolons. No text can become a formula. */
export function csvDownload(fileName: string, rows: Cell[][]): Content {
  const lines = rows.map((row) => `${row.map(csvCell).join(';')}\r\n`);
  return download(fileName, BYTE_ORDER_MARK + lines.join(''));
}
