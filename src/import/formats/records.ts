import { quoted, type Issue } from '../issue';
import { MAX_COLUMNS, tooManyColumns } from './limits';

const MAX_RECORD_LENGTH = 100_000;

export interface CsvRecord {
  line: number;
  /** Strict RFC 4180, whatever the file had. */
  text: string;
}

/**
 * Cuts text into records that a strict parser cannot misread. Left to itself, one takes a stray quote for the start of
 * a cell, and every line that follows for its content. `width` is the usual number of cells.
 */
export function* strictRecords(
  text: string,
  separator: string,
  width: number,
  warnings: Issue[],
): Generator<CsvRecord> {
  const cellEnd = new RegExp(`[${separator}\\n]|$`, 'g');
  const padding = separator === '\t' ? /[ \u00a0]*/y : /[ \u00a0\t]*/y;
  const filled = new RegExp(`[^\\s${separator}]`, 'g');
  const simpleCell = `(?:"[^"]*"|[^"${separator}]*)`;
  const alreadyStrict = new RegExp(`^${simpleCell}(?:[${separator}]${simpleCell}){0,${MAX_COLUMNS - 1}}$`);
  let position = 0;
  let line = 1;

  const search = (pattern: RegExp, from: number) => {
    pattern.lastIndex = from;
    return pattern.exec(text)?.index ?? text.length;
  };
  const afterPadding = (from: number) => {
    search(padding, from);
    return padding.lastIndex;
  };

  /** The cell that a quote opens here, unless it never closes properly or would swallow a whole row. */
  function quotedCell(): string | null {
    const start = afterPadding(position);
    if (text[start] !== '"') return null;
    let close = text.indexOf('"', start + 1);
    while (close !== -1 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    if (close === -1 || close - start > MAX_RECORD_LENGTH) return null;
    const end = afterPadding(close + 1);
    if (end < text.length && text[end] !== separator && text[end] !== '\n') return null;
    const content = text.slice(start + 1, close);
    if (content.includes('\n')) {
      const [, ...nextLines] = content.split('\n');
      // A row may be short. Commas prove nothing, since an address has some too.
      const holdsShortRow = separator !== ',' && nextLines.some((next) => next.split(separator).length > 2);
      if (holdsShortRow || content.split(separator).length >= width) return null;
      line += nextLines.length;
    }
    position = end;
    return content.replaceAll('""', '"');
  }

  function bareCell(): string {
    const start = position;
    position = search(cellEnd, position);
    const cell = text.slice(start, position).trim();
    if (/^".*"$/.test(cell)) return cell.slice(1, -1);
    if (!/^"[^"]*$|^[^"]*"$/.test(cell)) return cell;
    warnings.push({ line, code: 'MENDED', message: `Un guillemet isolé a été retiré de ${quoted(cell)}.` });
    return cell.replace('"', '');
  }

  function recordWithQuotes(): string {
    const cells: string[] = [];
    do {
      if (cells.push(quotedCell() ?? bareCell()) > MAX_RECORD_LENGTH / 2) throw tooManyColumns(line);
    } while (text[position++] === separator);
    return cells.map((cell) => cell && `"${cell.replaceAll('"', '""')}"`).join(separator);
  }

  let nextFilled = -1;
  for (; position < text.length; line++) {
    const newline = text.indexOf('\n', position);
    const end = newline === -1 ? text.length : newline;
    if (nextFilled < position) nextFilled = search(filled, position);
    if (nextFilled === text.length) return;
    if (nextFilled > end) {
      position = end + 1;
      continue;
    }
    if (end - position > MAX_RECORD_LENGTH) throw tooManyColumns(line);
    const record = { line, text: text.slice(position, end) };
    if (record.text.includes('"') && !alreadyStrict.test(record.text)) record.text = recordWithQuotes();
    else position = end + 1;
    yield { line: record.line, text: withoutTrailing(record.text, separator) };
  }
}

/** Spreadsheets pad rows with empty cells, sometimes thousands. */
function withoutTrailing(record: string, separator: string): string {
  let end = record.length;
  while (record[end - 1] === separator) end--;
  return record.slice(0, end);
}
