import { CommandError, fold, tidy } from '../../basics';
import type { LineError } from '../../teachers';
import { decodeText } from '../formats/decode';
import { delimitedRows, type Row } from '../formats/delimited';
import { quoted, UnreadableFile } from '../issue';

const MAX_TITLE_LINES = 20;

export interface Layout<Name extends string> {
  /** The headings that each field may go by, the preferred one first. */
  headings: Record<Name, string[]>;
  required: NoInfer<Name>[];
  /** Headings that settle between two columns for one field, the strongest first. */
  prevailing?: string[];
  /** Whether every column is accounted for: two that could each be a field are refused, and an unused one is reported. */
  strict?: boolean;
}

/** A header row, with the columns that could hold each field. */
type Header<Name> = Row & { fields: (readonly [Name, number[]])[]; missing: Name[] };

const headingKey = (text: string) => fold(text).replaceAll(' ', '');

/** An operator's CSV file: each row's cells by field. What is passed over goes to `warnings`. */
export async function* namedRows<Name extends string>(
  bytes: Buffer,
  layout: Layout<Name>,
  warnings: LineError[],
): AsyncGenerator<{ line: number; cells: Record<Name, string> }> {
  const rows = csvRows(bytes);
  const header = await findHeader(rows, layout, warnings);
  const known = new Set(header.fields.flatMap(([, columns]) => columns));
  const reportUnused = ({ cells }: Row) => {
    for (const [column, cell] of cells.entries()) {
      if (known.has(column) || !cell.trim()) continue;
      known.add(column);
      warnings.push({ line: header.line, code: 'IGNORED_COLUMN', message: `${label(header, column)} is ignored` });
    }
  };
  if (layout.strict) {
    refuseRivals(header);
    reportUnused(header);
  }
  for await (const row of rows) {
    // A column may have values and no heading.
    if (layout.strict) reportUnused(row);
    const cells = header.fields.map(([name, [column = -1]]) => [name, row.cells[column]?.trim() ?? '']);
    yield { line: row.line, cells: Object.fromEntries(cells) as Record<Name, string> };
  }
}

async function* csvRows(bytes: Buffer): AsyncGenerator<Row, void> {
  try {
    yield* delimitedRows(decodeText(bytes).text, []);
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    throw new CommandError('BAD_FILE', `line ${error.issue.line ?? 1} is too long for a CSV file`);
  }
}

/** Reads up to the first row that names every required field. */
async function findHeader<Name extends string>(
  rows: AsyncGenerator<Row, void>,
  layout: Layout<Name>,
  warnings: LineError[],
): Promise<Header<Name>> {
  let closest: Header<Name> | undefined;
  for (let titles = 0; titles <= MAX_TITLE_LINES; titles++) {
    const { value: row } = await rows.next();
    if (!row) break;
    const header = asHeader(row, layout);
    if (!header.missing.length) return header;
    if (!closest || header.missing.length < closest.missing.length) closest = header;
    warnings.push({ line: row.line, code: 'TITLE', message: 'above the header: line skipped' });
  }
  if (!closest) throw new CommandError('BAD_FILE', 'the file is empty');
  const wanted = closest.missing.map((name) =>
    layout.headings[name]
      .slice(0, 3)
      .map((text) => `"${text}"`)
      .join(' or '),
  );
  throw new CommandError('BAD_FILE', `line ${closest.line} names no column ${wanted.join(', and none ')}`);
}

function asHeader<Name extends string>(row: Row, { headings, required, prevailing = [] }: Layout<Name>): Header<Name> {
  const keys = row.cells.map(headingKey);
  const prevailingColumns = prevailing.map((heading) => row.cells.map(fold).indexOf(fold(heading)));
  const columnsOf = (name: Name) => {
    const columns = [...new Set(headings[name].map(headingKey))].flatMap((wanted) =>
      keys.flatMap((key, column) => (key === wanted ? [column] : [])),
    );
    const winner = prevailingColumns.find((column) => columns.includes(column));
    return winner === undefined ? columns : [winner];
  };
  return {
    ...row,
    fields: (Object.keys(headings) as Name[]).map((name) => [name, columnsOf(name)] as const),
    missing: required.filter((name) => !columnsOf(name).length),
  };
}

function refuseRivals(header: Header<string>): void {
  const rivals = header.fields.find(([, columns]) => columns.length > 1)?.[1];
  if (!rivals) return;
  const labels = rivals.sort((left, right) => left - right).map((column) => label(header, column));
  throw new CommandError('BAD_FILE', `${labels.join(' and ')} could be the same field: keep one, or rename the rest`);
}

function label({ cells }: Row, column: number): string {
  const heading = tidy(cells[column] ?? '');
  return `column ${column + 1} ${heading ? quoted(heading) : '(no heading)'}`;
}
