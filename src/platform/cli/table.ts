import { tidy } from '../../basics';

type Cell = string | number | boolean | null | undefined;

function formatCell(cell: Cell): string {
  if (typeof cell === 'boolean') return cell ? 'yes' : 'no';
  // Tidying keeps a stored name from sending escape sequences to the terminal.
  return tidy(String(cell ?? '')) || '-';
}

function columnWidths(lines: string[][]): number[] {
  const widths: number[] = [];
  for (const line of lines) {
    for (const [column, cell] of line.entries()) {
      widths[column] = Math.max(widths[column] ?? 0, cell.length);
    }
  }
  return widths;
}

function align(rows: Cell[][]): string {
  const lines = rows.map((row) => row.map(formatCell));
  const widths = columnWidths(lines);
  const pad = (cell: string, column: number) => cell.padEnd(widths[column] ?? 0);
  const formatLine = (line: string[]) => line.map(pad).join('  ').trimEnd();
  return lines.map(formatLine).join('\n');
}

/** One line per item, under the headings. */
export function formatTable(headings: string[], rows: Cell[][]): string {
  return rows.length ? align([headings, ...rows]) : '(none)';
}

/** One line per field of a single item. */
export function formatFields(values: Record<string, Cell>): string {
  return align(Object.entries(values));
}
