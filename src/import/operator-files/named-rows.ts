import { CommandError, fold } from '../../basics';
import { decodeText } from '../formats/decode';
import { delimitedRows } from '../formats/delimited';
import { UnreadableFile } from '../issue';

/** An operator's CSV file: each row's cells under the names of `headings`, which lists those that each may go by. */
export async function* namedRows<Name extends string>(
  bytes: Buffer,
  headings: Record<Name, string[]>,
  required: NoInfer<Name>[],
): AsyncGenerator<{ line: number; cells: Record<Name, string> }> {
  let columns: (readonly [Name, number])[] | undefined;
  try {
    for await (const { line, cells } of delimitedRows(decodeText(bytes).text, [])) {
      if (!columns) columns = findColumns(cells, headings, required);
      else
        yield {
          line,
          cells: Object.fromEntries(columns.map(([name, column]) => [name, cells[column]?.trim() ?? ''])) as Record<
            Name,
            string
          >,
        };
    }
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    throw new CommandError('BAD_FILE', `line ${error.issue.line ?? 1} is too long for a CSV file`);
  }
  if (!columns) throw new CommandError('BAD_FILE', 'the file is empty');
}

function findColumns<Name extends string>(header: string[], headings: Record<Name, string[]>, required: Name[]) {
  const folded = header.map(fold);
  return (Object.entries(headings) as [Name, string[]][]).map(([name, spellings]) => {
    const column = spellings.map((spelling) => folded.indexOf(fold(spelling))).find((index) => index >= 0) ?? -1;
    if (column < 0 && required.includes(name)) {
      throw new CommandError(
        'BAD_FILE',
        `the first line names no column ${spellings.map((text) => `"${text}"`).join(' or ')}`,
      );
    }
    return [name, column] as const;
  });
}
