import { Readable } from 'node:stream';
import csvParser from 'csv-parser';
import type { Issue } from '../issue';
import { MAX_COLUMNS, tooManyColumns } from './limits';
import { strictRecords } from './records';

/** In order of preference: names and classes hold commas more often than semicolons, and never tabs. */
const SEPARATORS = ['\t', ';', ',', '|'];
const SAMPLE_LENGTH = 100_000;
const SAMPLE_LINES = 500;
const RECORDS_AT_ONCE = 2000;

export interface Row {
  line: number;
  cells: string[];
  /** Why the line is left out unless a person takes it back. */
  aside?: string;
  /** It stands above the list. */
  isTitle?: true;
  /** The class that its sheet is named after. */
  className?: string;
  /** Hidden or filtered out in its sheet. */
  hidden?: true;
}

export const cellAt = ({ cells }: Row, column?: number) => (column === undefined ? '' : (cells[column] ?? ''));

export const filledCells = ({ cells }: Row) => cells.filter(Boolean);

/** The separator that gives the most lines several cells, and the number of cells that most lines then have. */
function dialectOf(text: string, declared?: string): { separator: string; width: number } {
  const lines = text
    .trimStart()
    .slice(0, SAMPLE_LENGTH)
    .split('\n', SAMPLE_LINES)
    .filter((line) => line.trim());
  const unquoted = lines.map((line) => line.replace(/(?<=^|[\t;,|]) ?"[^"]*"(?= ?([\t;,|]|$))/g, ''));
  const dialects = (declared ? [declared] : SEPARATORS).map((separator) => {
    const widths = unquoted.map((line) => line.split(separator).length).sort((left, right) => left - right);
    const weight = separator === ',' || separator === '|' ? 0.6 : 1;
    // A comma in a name or two does not make columns.
    const isRare =
      weight < 1 && widths.filter((width) => width > 1).length <= widths.length / 2 && (widths.at(-1) ?? 0) < 3;
    const score = (isRare ? 0 : weight) * widths.reduce((sum, width) => sum + Math.min(width - 1, 3), 0);
    return { separator, width: widths[widths.length >> 1] ?? 1, score };
  });
  return dialects.reduce((best, dialect) => (dialect.score > best.score ? dialect : best));
}

/** The non-empty rows of CSV text, each with the line that an editor shows. */
export function delimitedRows(source: string, warnings: Issue[]): AsyncIterable<Row> | Iterable<Row> {
  const [hint = '', declared] = /^"?sep=([\t;,|])"?[;,]*(?=[\r\n])/i.exec(source) ?? [];
  const text = source.slice(hint.length).replace(/\r\n?/g, '\n');
  const { separator, width } = dialectOf(text, declared);
  return (text.includes('"') ? parsedRows : splitRows)(strictRecords(text, separator, width, warnings), separator);
}

function rowAt(line: number, cells: string[]): Row {
  if (cells.length > MAX_COLUMNS) throw tooManyColumns(line);
  return { line, cells };
}

type Records = ReturnType<typeof strictRecords>;

/** Several times faster than the parser, which only quotes need. */
function* splitRows(records: Records, separator: string): Generator<Row> {
  for (const { line, text } of records) if (text) yield rowAt(line, text.split(separator, MAX_COLUMNS + 1));
}

async function* parsedRows(records: Records, separator: string): AsyncGenerator<Row> {
  const lines: number[] = [];

  function* chunks(): Generator<string> {
    let chunk = '';
    for (const record of records) {
      if (!record.text) continue;
      chunk += `${record.text}\n`;
      if (lines.push(record.line) % RECORDS_AT_ONCE) continue;
      yield chunk;
      chunk = '';
    }
    yield chunk;
  }

  const parser = csvParser({ separator, headers: false });
  Readable.from(chunks(), { highWaterMark: 1 })
    .on('error', (error) => parser.destroy(error))
    .pipe(parser);
  let read = 0;
  for await (const parsed of parser as AsyncIterable<Record<string, string>>)
    yield rowAt(lines[read++] ?? 0, Object.values(parsed));
  if (read !== lines.length) throw new Error(`csv-parser returned ${read} rows for ${lines.length} records`);
}

/** A spreadsheet that expects another separator puts each whole line in one cell. Null if these rows are not so. */
export function splitSingleColumn(rows: Row[], warnings: Issue[]): AsyncGenerator<Row> | null {
  if (rows.some(({ cells }) => cells.length > 1)) return null;
  const lines = rows.map(({ cells: [cell = ''] }) => cell.replace(/[\r\n]/g, ' '));
  // One comma may be that of `LE GOFF, Zoé`.
  if (lines.filter((line) => /[;\t]|,[^,]*,/.test(line)).length <= lines.length / 2) return null;
  return renumbered();

  async function* renumbered(): AsyncGenerator<Row> {
    const mended: Issue[] = [];
    const lineOf = (index: number | null) => rows[(index ?? 1) - 1]?.line ?? 0;
    for await (const { line, cells } of delimitedRows(lines.join('\n'), mended)) yield { line: lineOf(line), cells };
    for (const warning of mended) warnings.push({ ...warning, line: lineOf(warning.line) });
  }
}
