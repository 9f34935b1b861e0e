import { tidy } from '../../basics';

type Cell = string | number | boolean | null | undefined;

function show(cell: Cell): string {
  if (typeof cell === 'boolean') return cell ? 'yes' : 'no';
  // Tidying keeps a stored name from sending escape sequences to the terminal.
  return tidy(String(cell ?? '')) || '-';
}

function align(rows: Cell[][]): string {
  const lines = rows.map((row) => row.map(show));
  const widths: number[] = [];
  for (const line of lines)
    line.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  const pad = (cell: string, column: number) => cell.padEnd(widths[column] ?? 0);
  return lines.map((line) => line.map(pad).join('  ').trimEnd()).join('\n');
}

/** One line per item, under the headings. */
export function table(headings: string[], rows: Cell[][]): string {
  return rows.length ? align([headings, ...rows]) : '(none)';
}

/** One line per field of a single item. */
export function fields(values: Record<string, Cell>): string {
  return align(Object.entries(values));
}
